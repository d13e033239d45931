// Installs the last commit from a `git+file:` URL, which builds it from source, and tries it.
import { pathToFileURL } from 'node:url'
import { root } from '../shell.mjs'
import { installInNewProject, runReadmeExample, runSmoke } from './project.mjs'

const cwd = installInNewProject([`git+${pathToFileURL(root).href}`])
runReadmeExample(cwd)
runSmoke(process.execPath, ['smoke/main.mjs'], { cwd })
