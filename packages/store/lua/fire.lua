-- Notes a firing that made no job. False if that firing, or a later one, has been dealt with.
-- One that failed comes with the job that it stands for, which is counted and told of, but not kept.
local schedule, firing, outcome, message = key('schedule', ARGV[1]), tonumber(ARGV[2]), ARGV[3], ARGV[4]
if not is_new_firing(schedule, firing) then return false end
redis.call('HSET', schedule, 'firing', firing, 'outcome', outcome, 'message', message)
if not ARGV[5] then return 1 end

local job, at = cjson.decode(ARGV[5]), string.format('%d', now)
local fields = { 'spec', job.spec, 'targets', '[]', 'phase', 'failed', 'error', job.error, 'startat', at, 'endat', at }
count_end(job.operate, job.project, 'failed')
note_failure(job.hooks, job.jid)
tell_of(job.hooks, job.jid, { 'failure' }, function() return { fields, {} } end)
return 1
