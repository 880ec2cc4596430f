-- Answers {state, last id, {type, host, data, time, ...}} for the events after a given id. A page is
-- bounded in bytes, so that a slow reader holds little. For packed events the page is empty, and the id
-- of a block's first event and the block follow. Answers 'gone' if the events are not there, and
-- 'archived' if the database may have the job.
local PAGE_BYTES, STEP = 131072, 32
local jid, after = ARGV[1], tonumber(ARGV[2])
local phase = field(jid, 'phase')
if not phase then return is_archiving() and not was_deleted(jid) and 'archived' end

local last, events, bytes = tonumber(field(jid, 'last')), {}, 0
if after < last and field(jid, 'packed') then
  local list, place, first = key.events(jid), 0, nil
  for id in (redis.call('LINDEX', list, 0) or ''):gmatch('%d+') do
    if tonumber(id) > after then return { state_of(phase), last, {}, first, redis.call('LINDEX', list, place) } end
    place, first = place + 1, id + 1
  end
  return 'gone'
end

local count = 1
while after < last and bytes < PAGE_BYTES do
  local rows = redis.call('XRANGE', key.events(jid), '0-' .. (after + 1), '+', 'COUNT', count)
  if #rows == 0 then return 'gone' end
  for _, row in ipairs(rows) do
    if bytes >= PAGE_BYTES then break end
    local fields = row[2]
    for i = 2, 8, 2 do table.insert(events, fields[i]) end
    bytes, after = bytes + #fields[6] + 64, after + 1
  end
  count = math.min(count * 2, STEP)
end
return { state_of(phase), last, events }
