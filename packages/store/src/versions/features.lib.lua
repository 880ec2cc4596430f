local function has_features_for(jid, features)
  local has = {}
  for _, feature in ipairs(features) do has[feature] = true end
  for feature in (field(jid, 'requires') or ''):gmatch('%S+') do
    if not has[feature] then return false end
  end
  return true
end

local function has_able_worker(jid)
  for _, worker in ipairs(live_workers(queue_of(jid))) do
    local report = decoded((redis.call('HGET', key.workers, worker) or ''):match(' (.*)'))
    if has_features_for(jid, report and report.features or {}) then return true end
  end
  return false
end
