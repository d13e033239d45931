// Reads QR codes as a camera would, with a decoder that shares no code with the encoder.
const { requirePeer } = require('./outside')

function decode(pixels, width, height) {
  const options = { inversionAttempts: 'dontInvert' }
  return requirePeer('browser', 'jsqr')(Uint8ClampedArray.from(pixels), width, height, options)?.data
}

function scanScreenshot(png) {
  const { data, width, height } = requirePeer('browser', 'pngjs').PNG.sync.read(png)
  return decode(data, width, height)
}

/** Paints the lines of block characters in a terminal's output, light on dark, and scans them. */
function scanTerminal(output) {
  const SCALE = 4
  const lines = output.match(/█[█▀▄ ]+█/g) ?? ['']
  const [width, height] = [lines[0].length * SCALE, lines.length * 2 * SCALE]
  const pixels = Array.from({ length: width * height }, (_, at) => {
    const [row, column] = [Math.floor(at / width / SCALE), Math.floor((at % width) / SCALE)]
    const shade = ['█', '▀▄'[row % 2]].includes(lines[row >> 1][column]) ? 255 : 0
    return [shade, shade, shade, 255]
  })
  return width > 0 ? decode(pixels.flat(), width, height) : undefined
}

module.exports = { scanScreenshot, scanTerminal }
