// Tests load the built package by its own name, so they exercise what is shipped.
module.exports = {
  roots: ['<rootDir>/__test__'],
  testMatch: ['**/*.test.js'],
  transform: {},
  testTimeout: 300_000,
  maxWorkers: 2,
}
