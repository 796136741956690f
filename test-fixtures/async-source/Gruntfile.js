// Pages from an async source, as a Metalsmith plugin would add them.
const fetchJobs = async () => [
  { id: 1, title: 'Night baker', text: 'Starts <4 am' },
  { id: 2, title: 'Driver', text: 'Own bike' },
];

const jobs = {
  async collect() {
    const found = await fetchJobs();
    return found.map((job) => ({ content: '', context: { ...job, basename: `${job.id}` } }));
  },
};

module.exports = (grunt) => {
  grunt.loadNpmTasks('jstatic');
  grunt.initConfig({
    jstatic: {
      site: {
        files: [
          {
            name: 'jobs',
            src: [],
            dest: 'site/jobs',
            layout: 'job',
            preprocessors: [jobs, { type: 'permalink', pattern: ':title' }],
            formatters: { type: 'swig', layoutOnly: true },
          },
          {
            src: 'index.html',
            dest: 'site',
            preprocessors: { type: 'paginate', from: 'jobs', size: 1 },
          },
        ],
      },
    },
  });
};
