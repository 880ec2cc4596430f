-- Answers {last sign of life, alive, report} for each worker, and forgets those that are long gone or damaged.
local FORGET_MS = 3600000
local workers, stored = {}, redis.call('HGETALL', key.workers)
for i = 1, #stored, 2 do
  local seen, report = stored[i + 1]:match('^(%d+) (.*)$')
  if not decoded(report) or now - seen > FORGET_MS then
    -- A replica refuses this, and can still answer.
    redis.pcall('HDEL', key.workers, stored[i])
  else
    table.insert(workers, { seen, now - seen < WORKER_SILENCE_MS and 1 or 0, report })
  end
end
return workers
