// Beside the bundles, so that the path is the same in the source and in the browser.
export const loadGraphLayout = () => import('./graph-layout.js')
