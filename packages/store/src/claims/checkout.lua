-- Keeps the first word on which files a running job has, and answers it.
local jid, checkout = ARGV[1], ARGV[2]
despite_full_memory()
if field(jid, 'phase') == 'running' then redis.call('HSETNX', key.job(jid), 'checkout', checkout) end
return field(jid, 'checkout') or checkout
