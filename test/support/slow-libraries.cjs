// For `node --require`. Loading Fastify and BullMQ blocks for longer than Redis may take to answer.
const Module = require('node:module')

const BLOCK_MS = 5500
const { load } = Module.prototype

Module.prototype.load = function (file) {
  const [, library] = /\/(fastify\/fastify|bullmq\/dist\/cjs\/index)\.js$/.exec(file) ?? []
  if (library) {
    console.error(`slow: ${library}`)
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, BLOCK_MS)
  }
  return load.call(this, file)
}
