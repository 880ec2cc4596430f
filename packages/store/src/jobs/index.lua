-- Goes on listing a large job under its hosts. Answers whether there are more.
despite_full_memory()
local jid = ARGV[1]
local done = redis.call('HGET', key.unindexed, jid)
if done and field(jid, 'phase') then return index_hosts(jid, targets_of(jid), tonumber(done)) end
redis.call('HDEL', key.unindexed, jid)
return false
