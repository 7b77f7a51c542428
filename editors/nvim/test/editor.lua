-- A second Neovim with the plugin, which takes keys as it would from a terminal.

---@class Editor
---@field folder string A Mix project, and the editor's current folder.
---@field files integer How many files `open` has made.
---@field channel integer
local Editor = {}
Editor.__index = Editor

local PATIENCE_MS = 30000
local plugin = vim.fs.dirname(vim.fs.dirname(vim.fs.abspath(debug.getinfo(1, "S").source:sub(2))))

---@param options elixir_analyzer.Options
---@return Editor
function Editor.start(options)
  local command = { vim.v.progpath, "--clean", "-n", "--embed", "--headless" }
  local self = setmetatable({ folder = vim.fn.tempname(), files = 0 }, Editor)
  self:write("mix.exs", "defmodule Pots.MixProject do\n  def project, do: [app: :pots]\nend\n")
  self.channel = vim.fn.jobstart(command, { rpc = true, cwd = self.folder })
  self:lua(
    [[
    local plugin, options = ...
    vim.o.columns = 1000
    vim.opt.runtimepath:prepend(plugin)
    require("elixir-analyzer").setup(options)
    ]],
    plugin,
    vim.tbl_extend("keep", options, { timeout_ms = PATIENCE_MS })
  )
  return self
end

function Editor:stop()
  vim.fn.jobstop(self.channel)
end

---@param path string From the project's folder.
---@param text string
function Editor:write(path, text)
  local file = vim.fs.joinpath(self.folder, path)
  vim.fn.mkdir(vim.fs.dirname(file), "p")
  vim.fn.writefile(vim.split(text, "\n"), file, "b")
end

---@param code string
---@param ... any
---@return any
function Editor:lua(code, ...)
  return vim.rpcrequest(self.channel, "nvim_exec_lua", code, { ... })
end

---@param keys string
function Editor:press(keys)
  vim.rpcrequest(self.channel, "nvim_input", keys)
end

--- Waits until `code` returns `wanted`.
---@param wanted any
---@param code string
---@param ... any
function Editor:expect(wanted, code, ...)
  local arguments, found = { ... }, nil
  local function matches()
    found = self:lua(code, unpack(arguments))
    return vim.deep_equal(found, wanted)
  end
  if not vim.wait(PATIENCE_MS, matches, 20) then
    error(("expected %s\nbut found %s"):format(vim.inspect(wanted), vim.inspect(found)), 2)
  end
end

--- Opens a new file in Insert mode, with the cursor at `$$`.
---@param extension string
---@param marked string
function Editor:open(extension, marked)
  self.files = self.files + 1
  local name = ("lib/file%d.%s"):format(self.files, extension)
  local path = vim.fs.joinpath(self.folder, name)
  local before, after = marked:match("^(.*)%$%$(.*)$")
  self:write(name, before .. after)
  self:press(("<Esc>:edit %s<CR>i"):format(path))
  self:expect({ path, "i" }, "return { vim.api.nvim_buf_get_name(0), vim.fn.mode() }")
  local lines = vim.split(before, "\n")
  self:lua("vim.api.nvim_win_set_cursor(0, ...)", { #lines, #lines[#lines] })
end

function Editor:await_server()
  self:expect(1, "return #vim.lsp.get_clients({ bufnr = vim.api.nvim_get_current_buf() })")
end

--- Waits until the server has answered what the keys so far have asked for.
function Editor:await_answers()
  self:lua([[
    local client = vim.lsp.get_clients()[1]
    client:request_sync("elixir-analyzer/matchingBrace", vim.lsp.util.make_position_params(0, "utf-8"))
    -- Neovim asks for completions 25 ms after a key that triggers them.
    vim.wait(vim.fn.getline("."):sub(1, vim.fn.col(".") - 1):find("%p$") and 40 or 0)
  ]])
  self:expect(true, "return vim.tbl_isempty(vim.lsp.get_clients()[1].requests)")
end

--- The buffer as it would be written, with `$$` at the cursor. A last line break is left out.
---@param marked string
function Editor:expect_text(marked)
  self:expect(
    (marked:gsub("\r?\n$", "")),
    [[
    local lines, row, column = vim.fn.getline(1, "$"), vim.fn.line("."), vim.fn.col(".")
    lines[row] = lines[row]:sub(1, column - 1) .. "$$" .. lines[row]:sub(column)
    return table.concat(lines, vim.bo.fileformat == "dos" and "\r\n" or "\n")
    ]]
  )
end

local COLOUR_AT = [[
  local row, column = unpack(vim.fn.searchpos("\\V" .. vim.fn.escape(..., "\\"), "cnw"))
  vim.cmd("redraw!")
  local mark = vim.inspect_pos(0, row - 1, column - 1).semantic_tokens[1]
  return mark and vim.api.nvim_get_hl(0, { name = mark.opts.hl_group, link = false }).fg
]]

--- The colour of the token at the first `text` of the buffer, once it has one.
---@param text string
---@return integer
function Editor:colour(text)
  self:expect("number", "return type(loadstring(...)(select(2, ...)))", COLOUR_AT, text)
  return self:lua(COLOUR_AT, text)
end

--- The token at the first `text` of the buffer is drawn in the colour of `group`.
---@param text string
---@param group string
function Editor:expect_colour(text, group)
  local wanted = self:lua("return assert(vim.api.nvim_get_hl(0, { name = ..., link = false }).fg)", group)
  self:expect(wanted, COLOUR_AT, text)
end

--- The lines that have an error.
---@param rows integer[]
function Editor:expect_errors(rows)
  self:expect(
    rows,
    [[
    local errors = vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })
    return vim.fn.uniq(vim.tbl_map(function(it) return it.lnum + 1 end, errors))
    ]]
  )
end

return Editor
