-- Takes back a job whose POST was answered 503, whether or not its creation has arrived yet.
local jid = ARGV[1]
despite_full_memory()
redis.call('SET', key.withdrawn(jid), 1, 'EX', 3600)
if situation_of(jid) == 'unconfirmed' and not field(jid, 'replayed') then
  forget_request(jid)
  release(jid)
  erase(jid)
end
return offers
