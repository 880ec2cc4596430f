-- After its last report, so that a later plan finds the same comment.
local PULL_REQUEST_KEEP_MS = 90 * 86400000
