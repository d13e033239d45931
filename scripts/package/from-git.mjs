// Installs the last commit from a `git+file:` URL, which builds it from source, and tries it.
import { pathToFileURL } from 'node:url'
import { root } from '../shell.mjs'
import { installInNewProject, runReadmeExample, runSmoke } from './project.mjs'

// npm 12 needs the flag, and earlier versions pass over it.
const cwd = installInNewProject(['--allow-git=root', `git+${pathToFileURL(root).href}`])
runReadmeExample(cwd)
runSmoke(process.execPath, ['smoke/main.mjs'], { cwd })
