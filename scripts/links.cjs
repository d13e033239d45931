// Follows the links between Markdown files, in a checkout or in an installed package.
const { existsSync, readdirSync, readFileSync } = require('node:fs')
const { dirname, join } = require('node:path')

/**
 * The Markdown files at the top of a folder and in its docs/ and examples/, as paths from that folder.
 * @param {string} root
 * @returns {string[]}
 */
function pagesIn(root, folder = '') {
  return readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = folder + entry.name
    if (!entry.isDirectory()) return path.endsWith('.md') ? [path] : []
    const wanted = /^(docs|examples)\b/.test(path) && !['node_modules', 'release'].includes(entry.name)
    return wanted ? pagesIn(root, `${path}/`) : []
  })
}

/** @param {string} file */
const proseOf = (file) => readFileSync(file, 'utf8').replace(/^```.*?^```/gms, '')

/**
 * The anchors of a page's headings, as GitHub names them, and those that it sets itself.
 * @param {string} file
 */
function anchorsOf(file) {
  const prose = proseOf(file)
  const headings = [...prose.matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  )
  const numbered = headings.map((name, position) => {
    const earlier = headings.slice(0, position).filter((other) => other === name).length
    return earlier ? `${name}-${earlier}` : name
  })
  return [...numbered, ...[...prose.matchAll(/<a id="(.*?)"/g)].map(([, id]) => id)]
}

/**
 * Each link that leads to no file, or to no heading in it.
 * @param {string} root
 */
function deadLinks(root) {
  return pagesIn(root).flatMap((page) =>
    [...proseOf(join(root, page)).matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)\s]+))?\)/g)]
      .filter(([, path, anchor]) => {
        const target = path ? join(root, dirname(page), path) : join(root, page)
        return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor))
      })
      .map(([link]) => `${page}: ${link.slice(2, -1)}`),
  )
}

module.exports = { deadLinks, pagesIn }
