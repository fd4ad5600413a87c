// Preloaded into every ficferry process, to note its peak resident memory in kilobytes.
process.on('exit', () => {
  const peak = /VmHWM:\s*(\d+)/.exec(require('node:fs').readFileSync('/proc/self/status', 'utf8'))[1];
  require('node:fs').appendFileSync(process.env.MEMORY_LOG, `${peak}\n`);
});
