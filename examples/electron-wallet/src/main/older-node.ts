// The library needs Node 20, which came with Electron 29. On Electron 25, this is all that it lacks.
URL.canParse ??= (url, base) => {
  try {
    return Boolean(new URL(url, base))
  } catch {
    return false
  }
}
