const { existsSync } = require('node:fs')
const { delimiter, join } = require('node:path')

/** The path of a program on the PATH, or undefined. */
const findProgram = (name) =>
  process.env.PATH.split(delimiter)
    .map((folder) => join(folder, name))
    .find((path) => existsSync(path))

module.exports = { findProgram }
