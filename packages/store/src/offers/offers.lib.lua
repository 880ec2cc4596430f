local FIRST_REOFFER_MS = 3000

-- What this script has made ready, as {jid or ticket, queue}: its caller offers them to the workers.
local offers = {}

local function offer(ticket, jid) table.insert(offers, { ticket, queue_of(jid) }) end

local function make_ready(jid)
  redis.call('ZADD', key.ready, now + FIRST_REOFFER_MS, jid)
  if not is_offered_by_its_api(jid) then offer(jid, jid) end
end
