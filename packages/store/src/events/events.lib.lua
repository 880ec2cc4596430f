local function add_event(events, id, kind, host, data, at)
  redis.call('XADD', events, string.format('0-%d', id), 't', kind, 'h', host, 'd', data, 'at', at)
end

-- Takes a job off the books of packing.
local function leave_packed(jid)
  redis.call('ZREM', key.packingRetries, jid)
  local bytes = redis.call('HGET', key.packedSizes, jid)
  if not bytes then return end
  redis.call('HDEL', key.packedSizes, jid)
  redis.call('ZREM', key.packed, jid)
  if bytes ~= '0' then redis.call('HINCRBY', key.packing, 'bytes', '-' .. bytes) end
end

-- As in rows.ts.
local JOINED = '0?'
