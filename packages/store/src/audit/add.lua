-- A batch has an id, so that one that is sent again after a broken connection adds nothing.
local batch, keep = ARGV[1], ARGV[2]
if redis.call('SET', key.lastAuditBatch(ARGV[3]), batch, 'EX', 86400, 'GET') == batch then return end
for i = 4, #ARGV do redis.call('XADD', key.audit, 'MAXLEN', '~', keep, '*', 'd', ARGV[i]) end
