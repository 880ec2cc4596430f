-- Answers the confirmed jobs that Redis need not keep, oldest first. It also trims the audit trail by age.
local BATCH = 200
local before, most_jobs, max_bytes = now - ARGV[1], tonumber(ARGV[2]), tonumber(ARGV[3])
despite_full_memory()
if is_archiving() and queue_audit() then redis.call('XTRIM', key.audit, 'MINID', '~', string.format('%d', math.max(before, 0))) end

local jobs_over = redis.call('ZCARD', key.archived) - most_jobs
local bytes_over = max_bytes > 0 and (redis.call('HGET', key.packing, 'bytes') or 0) - max_bytes or 0
local oldest, surplus = redis.call('ZRANGE', key.archived, 0, BATCH - 1, 'WITHSCORES'), {}
for i = 1, #oldest, 2 do
  if #surplus >= jobs_over and bytes_over <= 0 and tonumber(oldest[i + 1]) > before then break end
  table.insert(surplus, oldest[i])
  bytes_over = bytes_over - (redis.call('HGET', key.packedSizes, oldest[i]) or 0)
end
return surplus
