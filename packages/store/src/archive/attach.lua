-- Answers whether this is the database of this Redis. What it has from an earlier Redis keeps its numbers.
local id, last_seq, last_accepted, last_number = unpack(ARGV)
local known = redis.call('HGET', key.archive, 'database')
if known and known ~= id then return false end
if not known then
  despite_full_memory()
  begin_archiving()
  redis.call('HSET', key.archive, 'database', id, 'gone_seq', last_seq, 'gone_at', last_accepted)
end
if tonumber(redis.call('GET', key.lastAwxNumber) or 0) < tonumber(last_number) then redis.call('SET', key.lastAwxNumber, last_number) end
return true
