local function has_features_for(jid, features)
  local has = {}
  for _, feature in ipairs(features) do has[feature] = true end
  for feature in (field(jid, 'requires') or ''):gmatch('%S+') do
    if not has[feature] then return false end
  end
  return true
end

local function is_of_projects(jid, projects)
  for _, project in ipairs(projects) do
    if project == project_of(jid) then return true end
  end
  return false
end

-- The reports of those that listen to a queue, and may have the job's project.
local function workers_for(jid, queue)
  local reports = {}
  for _, worker in ipairs(live_workers(queue)) do
    local report = decoded((redis.call('HGET', key.workers, worker) or ''):match(' (.*)')) or {}
    if not report.projects or is_of_projects(jid, report.projects) then table.insert(reports, report) end
  end
  return reports
end

local function has_able_worker(jid)
  for _, report in ipairs(workers_for(jid, queue_of(jid))) do
    if has_features_for(jid, report.features or {}) then return true end
  end
  return false
end

-- Those of a job's features that none of these workers has.
local function features_lacking(jid, reports)
  local has, lacking = {}, {}
  for _, report in ipairs(reports) do
    for _, feature in ipairs(report.features or {}) do has[feature] = true end
  end
  for feature in (field(jid, 'requires') or ''):gmatch('%S+') do
    if not has[feature] then table.insert(lacking, feature) end
  end
  return lacking
end
