<?xml version="1.0" encoding="UTF-8"?>
<feed xmlns="http://www.w3.org/2005/Atom">
<id>https://example.org/atom.xml</id>
<title>Jam</title>
<updated>2021-06-20T00:00:00.000Z</updated>
<link rel="self" href="https://example.org/atom.xml"/>
<link rel="alternate" href="https://example.org/"/>
<author><name>Jam</name></author>
<entry>
<id>https://example.org/2021/06/20/cherries.html</id>
<title>Cherries</title>
<link rel="alternate" href="https://example.org/2021/06/20/cherries.html"/>
<published>2021-06-20T00:00:00.000Z</published>
<updated>2021-06-20T00:00:00.000Z</updated>
<category term="stone"/>
<summary type="html">&lt;p&gt;Pit them.&lt;/p&gt;</summary>
</entry>
</feed>
