-- A batch has an id, so that one that is sent again after a broken connection adds nothing.
local batch, keep, writer, has_database = ARGV[1], ARGV[2], ARGV[3], ARGV[4] == 'database'
if redis.call('SET', key.lastAuditBatch(writer), batch, 'EX', 86400, 'GET') == batch then return end
if has_database then begin_archiving() end
for i = 5, #ARGV do redis.call('XADD', key.audit, '*', 'd', ARGV[i]) end
if not is_archiving() or queue_audit() then redis.call('XTRIM', key.audit, 'MAXLEN', '~', keep) end
