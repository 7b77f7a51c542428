-- Re-indents a paste of several lines, whether it comes from a register or from the terminal.

local keys = require("elixir-analyzer.keys")
local server = require("elixir-analyzer.server")

local M = {}

--- The buffers whose pastes are re-indented.
---@type table<integer, boolean>
local attached = {}

--- Keeps the cursor with its text, and the marks `[` and `]` around the paste.
---@param first integer
---@param last integer
local function reindent(first, last)
  local client = server.client()
  local edits = client
    and server.ask(client, "reindent", { range = server.range_of_rows(client, first, last) })
  if not (client and edits) then
    return
  end
  local places = {}
  for _, name in ipairs({ ".", "'[", "']" }) do
    local place = vim.fn.getpos(name)
    places[name] = { place = place, length = #vim.fn.getline(vim.fn.line(name)) }
  end
  server.apply(client, { edits = edits })
  for name, old in pairs(places) do
    old.place[3] = math.max(1, old.place[3] + #vim.fn.getline(old.place[2]) - old.length)
    vim.fn.setpos(name, old.place)
  end
end

--- `tick` is the buffer's `changedtick` before the put, which may have failed.
---@param tick integer
function M.after_put(tick)
  local first, last = vim.fn.line("'["), vim.fn.line("']")
  if vim.api.nvim_buf_get_changedtick(0) ~= tick and last > first then
    reindent(first, last)
  end
end

---@param buffer integer
function M.attach(buffer)
  attached[buffer] = true
end

--- Maps `p` and `P`, unless the user has.
---@param buffer integer
function M.map_puts(buffer)
  vim.api.nvim_buf_call(buffer, function()
    for _, mode in ipairs({ "n", "x" }) do
      for _, key in ipairs({ "p", "P" }) do
        local function put()
          local command = "%s<Cmd>lua require('elixir-analyzer.paste').after_put(%d)<CR>"
          return command:format(key, vim.api.nvim_buf_get_changedtick(0))
        end
        if not keys.is_mapped(mode, key) then
          vim.keymap.set(mode, key, put, { buffer = buffer, expr = true, desc = "Put and re-indent" })
        end
      end
    end
  end)
end

local is_wrapped = false

function M.setup()
  if is_wrapped then
    return
  end
  is_wrapped = true
  local paste, breaks = vim.paste, 0
  --- A long paste comes in parts: the phase is 1, 2 and at last 3, or else -1.
  ---@diagnostic disable-next-line: duplicate-set-field
  vim.paste = function(lines, phase)
    local is_text = vim.fn.mode():match("^[invV]") ~= nil
    local goes_on = paste(lines, phase)
    breaks = (phase > 1 and breaks or 0) + #lines - 1
    local is_whole = phase == -1 or phase == 3
    if goes_on and is_whole and is_text and breaks > 0 and attached[vim.api.nvim_get_current_buf()] then
      local last = vim.fn.line("']")
      reindent(math.max(1, last - breaks), last)
    end
    return goes_on
  end
end

return M
