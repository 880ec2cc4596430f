-- Answers {state, last id, {type, host, data, time, ...}} for the events after a given id. A page is
-- bounded in bytes, so that a slow reader holds little.
local PAGE_BYTES, STEP = 131072, 32
local jid, after = ARGV[1], tonumber(ARGV[2])
local phase = field(jid, 'phase')
if not phase then return false end

local last, events, bytes = tonumber(field(jid, 'last')), {}, 0
local count = 1
while after < last and bytes < PAGE_BYTES do
  local rows = redis.call('XRANGE', key('job', jid, 'events'), '0-' .. (after + 1), '+', 'COUNT', count)
  if #rows == 0 then return redis.error_reply('the events of job ' .. jid .. ' are missing from Redis') end
  for _, row in ipairs(rows) do
    if bytes >= PAGE_BYTES then break end
    local fields = row[2]
    for i = 2, 8, 2 do table.insert(events, fields[i]) end
    bytes, after = bytes + #fields[6] + 64, after + 1
  end
  count = math.min(count * 2, STEP)
end
return { state_of(phase), last, events }
