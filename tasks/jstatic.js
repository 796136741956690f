// Grunt loads only JavaScript from this folder, and only an export that is itself a function.
module.exports = require('../dist/tasks/register').register;
