// The page's only way out. It gets these five calls, and never `ipcRenderer` itself.
import { contextBridge, ipcRenderer } from 'electron'
import type { Bridge } from './bridge'

const bridge: Bridge = {
  list: () => ipcRenderer.invoke('wallet:list'),
  check: () => ipcRenderer.invoke('wallet:check'),
  open: (link) => ipcRenderer.invoke('wallet:open', link),
  approve: (questionId) => ipcRenderer.invoke('wallet:approve', questionId),
  decline: (questionId) => ipcRenderer.invoke('wallet:decline', questionId),
}
contextBridge.exposeInMainWorld('wallet', bridge)
