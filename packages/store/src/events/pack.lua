-- Adds blocks to a job's packed events; `count` is how many there are with these. The last call has the
-- index, which is 0 and the last id of each block. Then a list of that and the blocks replaces the stream.
local jid, packer, count, index, bytes = ARGV[1], ARGV[2], tonumber(ARGV[3]), ARGV[4], ARGV[5]
local draft, events = key.packingDraft(jid, packer), key.events(jid)
despite_full_memory()

if count == #ARGV - 5 then redis.call('DEL', draft) end
for i = 6, #ARGV do redis.call('RPUSH', draft, ARGV[i]) end
redis.call('PEXPIRE', draft, 600000)
if index == '' then return end
if not field(jid, 'phase') or field(jid, 'packed') or redis.call('LLEN', draft) ~= count then
  return redis.call('DEL', draft)
end

redis.call('LPUSH', draft, index)
redis.call('PERSIST', draft)
redis.call('UNLINK', events)
redis.call('RENAME', draft, events)
set_fields(jid, 'packed', 1)
redis.call('ZREM', key.packingRetries, jid)
redis.call('ZADD', key.packed, field(jid, 'endat'), jid)
redis.call('HSET', key.packedSizes, jid, bytes)
redis.call('HINCRBY', key.packing, 'bytes', bytes)
