-- The API has learnt that it made this job, and so will not withdraw it. Without this, the sweep offers it.
local jid = ARGV[1]
redis.call('HDEL', key('job', jid), 'unconfirmed')
if redis.call('ZSCORE', key('ready'), jid) then make_ready(jid) end
return offers
