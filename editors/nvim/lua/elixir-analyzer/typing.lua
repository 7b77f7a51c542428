-- The typing assists. Keys are watched rather than mapped, so completion plugins keep their Enter.

local keys = require("elixir-analyzer.keys")
local server = require("elixir-analyzer.server")

local M = {}

--- The key whose assist is next, and where it will have left the cursor.
---@type { ch: string, row: integer, column: integer? }?
local expected

--- The row from which `o` was pressed, if it was the last key.
---@type integer?
local opened_below

---@param ch string
---@param row integer
---@param column? integer
local function assist_after(ch, row, column)
  expected = { ch = ch, row = row, column = column }
  keys.run_next("<Cmd>lua require('elixir-analyzer.typing').assist()<CR>")
end

function M.assist()
  local key, client = expected, server.client()
  expected = nil
  -- The key may have done something else, such as choosing a completion, or be part of a repeat.
  if not (key and client) or vim.fn.mode() ~= "i" or vim.fn.line(".") ~= key.row then
    return
  end
  if key.column and vim.fn.col(".") ~= key.column then
    return
  end
  local assist = server.ask(client, "onType", { ch = key.ch })
  if assist then
    server.apply(client, assist)
  end
end

--- The word that moves its line, if `typed` is one word that starts with it, and at most one space.
---@param client vim.lsp.Client
---@param typed string
---@return string?
local function line_word(client, typed)
  local first = typed:match("^%s*([^%s(.,]+) ?$") or ""
  for _, word in ipairs(vim.tbl_get(client, "server_capabilities", "experimental", "onTypeWords") or {}) do
    if vim.startswith(first, word) then
      return word
    end
  end
end

---@return string
local function before_cursor()
  return vim.api.nvim_get_current_line():sub(1, vim.fn.col(".") - 1)
end

---@param client vim.lsp.Client
---@param ch string
---@return boolean
local function has_assist(client, ch)
  local typed = before_cursor() .. ch
  if line_word(client, typed) then
    return true
  end
  -- Each request blocks, and these keys have an assist only here.
  if ch == " " then
    return typed:match("end,? $") ~= nil
  elseif ch == "(" or ch == "[" then
    return vim.endswith(typed, "?" .. ch)
  end
  local triggers = vim.tbl_get(client, "server_capabilities", "documentOnTypeFormattingProvider") or {}
  return ch == triggers.firstTriggerCharacter or vim.list_contains(triggers.moreTriggerCharacter or {}, ch)
end

local OPENERS = { [")"] = "(", ["]"] = "[", ["}"] = "{" }

--- A mapped key belongs to a plugin that closes pairs, which may have its closer yet to type. But a closing
--- bracket that does not follow its opener is the user's own, and may have its twin on the next line.
---@param ch string
---@return boolean
local function is_left_to_plugin(ch)
  local opener = OPENERS[ch]
  if opener then
    return vim.endswith(before_cursor(), opener) and keys.is_mapped("i", opener)
  end
  return keys.is_mapped("i", ch)
end

local function on_character()
  local ch, client = vim.v.char, server.client()
  if client and has_assist(client, ch) and not is_left_to_plugin(ch) then
    assist_after(ch, vim.fn.line("."), vim.fn.col(".") + #ch)
  end
end

--- A completion turns `end` into `endpoint` without a key.
local function on_change()
  local client, typed = server.client(), vim.trim(before_cursor())
  local word = client and line_word(client, typed)
  if word and word ~= typed and vim.fn.pumvisible() == 0 then
    expected = { ch = vim.fn.matchstr(before_cursor(), ".$"), row = vim.fn.line(".") }
    M.assist()
  end
end

---@param key string
local function on_key(key)
  opened_below = key == "o" and vim.fn.mode(1) == "n" and vim.fn.line(".") or nil
  if (key == "\r" or key == "\n") and vim.fn.mode() == "i" and not vim.o.paste and server.client() then
    assist_after("\n", vim.fn.line(".") + 1)
  end
end

local function on_insert()
  if opened_below and server.client() then
    assist_after("\n", opened_below + 1)
  end
end

local function backspace()
  local client = server.client()
  local edits = client and server.ask(client, "onBackspace")
  if client and edits and edits[1] then
    server.apply(client, { edits = edits, caret = edits[1].range.start })
  else
    keys.run_next("<BS>")
  end
end

---@param buffer integer
function M.attach(buffer)
  vim.api.nvim_buf_call(buffer, function()
    if not keys.is_mapped("i", "<BS>") then
      vim.keymap.set("i", "<BS>", "<Plug>(elixir-analyzer-backspace)", { buffer = buffer })
    end
  end)
end

---@param group integer
function M.setup(group)
  vim.keymap.set("i", "<Plug>(elixir-analyzer-backspace)", backspace)
  vim.api.nvim_create_autocmd("InsertCharPre", { group = group, callback = on_character })
  vim.api.nvim_create_autocmd({ "TextChangedI", "CompleteDone" }, { group = group, callback = on_change })
  vim.api.nvim_create_autocmd("InsertEnter", { group = group, callback = on_insert })
  vim.on_key(on_key, vim.api.nvim_create_namespace("elixir-analyzer"))
end

return M
