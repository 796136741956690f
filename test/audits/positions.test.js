const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { holdsPosition } = require('../../dist/lib/formats/gps');
const { project } = require('../helpers/command');
const { GPS, SPY, photo, picture } = require('../helpers/images');

const tagged = (format, exif = GPS) => picture(16, 16).withExif(exif).toFormat(format).toBuffer();
const COPY = { cwd: 'static', src: '**', dest: 'site', copy: true };
const xmp = (latitude) =>
  `<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:Description exif:GPSLatitude="${latitude}"/></x:xmpmeta>`;

test('a copied photo with a position goes out byte for byte, with a warning, and with no sharp', async () => {
  const zeros = { GPSLatitude: '0/1 0/1 0/1', GPSLongitude: '0/1 0/1 0/1' };
  const located = {
    'a b.JPG': await tagged('jpeg'),
    'c.png': await tagged('png'),
    'd.webp': await tagged('webp'),
    'e.avif': await tagged('avif'),
    'f.jpg': await picture(16, 16).withXmp(xmp('51,30.5N')).jpeg().toBuffer(),
  };
  const others = {
    'plain.jpg': await photo(),
    'camera.jpg': await tagged('jpeg', { IFD0: { Make: 'Camera' } }),
    'no-signal.jpg': await tagged('jpeg', { IFD3: zeros }),
    'no-signal.png': await picture(16, 16).withXmp(xmp('0,0.0N')).png().toBuffer(),
    'empty.jpg': '',
  };
  const all = Object.entries({ ...located, ...others });
  const site = project(Object.fromEntries(all.map(([name, bytes]) => [`static/${name}`, bytes])), [
    COPY,
  ]);
  for (let build = 0; build < 2; build++) {
    const { status, output } = site.grunt(['jstatic'], { ...SPY, NO_SHARP: '1' });
    assert.equal(status, 0, output);
    const warned = output.match(/(?<=^static\/).*(?=: warning: This photo holds a GPS position)/gm);
    assert.deepEqual(warned, Object.keys(located));
  }
  for (const [name, bytes] of all)
    assert.deepEqual(fs.readFileSync(site.path(`site/${name}`)), Buffer.from(bytes));
});

test('a rebuild does not open the photo, and the warning goes with the position', async (t) => {
  const site = project({ 'static/a.jpg': await tagged('jpeg') }, [COPY]);
  // A file that has only just been written is read again in any case.
  await new Promise((resolve) => setTimeout(resolve, 50));
  await site.build();
  const open = t.mock.method(fs, 'openSync');
  assert.equal((await site.build()).warnings.length, 1);
  assert.ok(!open.mock.calls.some((call) => call.arguments[0] === 'static/a.jpg'));
  assert.deepEqual((await site.write({ 'static/a.jpg': await photo() }).build()).warnings, []);
});

test('it is what goes out that counts, after the preprocessors', async () => {
  const plain = await photo();
  const site = project({ 'static/a.jpg': await tagged('jpeg') }, [COPY]);
  site.config.site.files = [{ ...COPY, preprocessors: () => plain }];
  assert.deepEqual((await site.build()).warnings, []);
});

test('a position is found in either byte order, and a file that is cut anywhere does no harm', () => {
  // The header; one entry that points at byte 22; there, a latitude at byte 36; and 51 degrees.
  const big =
    '4d4d002a00000008 0001 8825000400000001 00000016 0001 0002000500000003 00000024 00000033';
  const little =
    '49492a0008000000 0100 2588040001000000 16000000 0100 0200050003000000 24000000 33000000';
  for (const hex of [big, little]) {
    const tiff = Buffer.from(hex.replaceAll(' ', ''), 'hex');
    for (let length = 0; length <= tiff.length; length++)
      assert.equal(holdsPosition(tiff.subarray(0, length)), length === tiff.length);
  }
});
