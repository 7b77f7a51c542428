-- The entry point: starts the server for Elixir, HEEx and EEx buffers, and sets each of them up.

local colours = require("elixir-analyzer.colours")
local commands = require("elixir-analyzer.commands")
local completion = require("elixir-analyzer.completion")
local folds = require("elixir-analyzer.folds")
local format = require("elixir-analyzer.format")
local paste = require("elixir-analyzer.paste")
local server = require("elixir-analyzer.server")
local status = require("elixir-analyzer.status")
local typing = require("elixir-analyzer.typing")

local M = {}

---@class elixir_analyzer.Options
---@field cmd? string[] The server's command line.
---@field root_dir? string The workspace, instead of the Mix project around each file.
---@field settings? table<string, any> The server's settings.
---@field keymaps? boolean Whether to map `gd`, `gc`, `gC`, `=`, `p`, `P` and `%`.
---@field completion? boolean Whether to switch Neovim's own completion on.
---@field folds? boolean Whether to fold by the server's ranges.
---@field format_on_save? boolean Whether to format a buffer before it is written.
---@field reindent_on_paste? boolean Whether a paste of several lines is re-indented.
---@field timeout_ms? integer How long a key may wait for its assist.

--- The outermost Mix project of the repository, so that an umbrella and its dependencies share one server.
---@param buffer integer
---@return string?
local function find_root(buffer)
  local repository = vim.fs.root(buffer, ".git")
  local projects = vim.fs.find("mix.exs", {
    path = vim.fs.dirname(vim.api.nvim_buf_get_name(buffer)),
    upward = true,
    stop = repository and vim.fs.dirname(repository),
    limit = math.huge,
  })
  return #projects > 0 and vim.fs.dirname(projects[#projects]) or repository
end

---@param params lsp.InitializeParams
local function announce(params)
  local text_document = assert(params.capabilities.textDocument)
  vim.list_extend(assert(text_document.semanticTokens).tokenTypes, colours.token_types())
  -- Neovim cannot be told to pull again, so pulled diagnostics would have to wait for the index.
  text_document.diagnostic = nil
end

---@param client vim.lsp.Client
---@param buffer integer
---@param options elixir_analyzer.Options
local function attach(client, buffer, options)
  -- A buffer is attached again after each `:edit`, and must not get its autocommands twice.
  local group = vim.api.nvim_create_augroup("elixir-analyzer-buffers", { clear = false })
  vim.api.nvim_clear_autocmds({ group = group, buffer = buffer })

  colours.add_accents()
  typing.attach(buffer)
  if options.keymaps ~= false then
    commands.attach(buffer)
  end
  if options.reindent_on_paste ~= false then
    paste.attach(buffer)
    if options.keymaps ~= false then
      paste.map_puts(buffer)
    end
  end
  if options.completion ~= false then
    completion.attach(client, buffer, group)
  end
  if options.folds ~= false then
    folds.attach(buffer, group)
  end
  if options.format_on_save then
    format.format_on_save(buffer, group)
  end
end

---@param buffer integer
---@param options elixir_analyzer.Options
local function start(buffer, options)
  if vim.bo[buffer].buftype ~= "" then
    return
  end
  local cmd = options.cmd or { "elixir-analyzer", "lsp" }
  if vim.fn.executable(cmd[1] or "") == 0 then
    local message = "Cannot run `%s`. Install it with `cargo install --locked --path .` in a checkout of "
      .. "elixir-analyzer, or give its path as `cmd` to `setup`."
    vim.notify_once(message:format(cmd[1]), vim.log.levels.WARN)
    return
  end
  vim.lsp.start({
    name = server.name,
    cmd = cmd,
    root_dir = options.root_dir or find_root(buffer),
    init_options = options.settings,
    settings = { elixirAnalyzer = options.settings or vim.empty_dict() },
    before_init = announce,
    on_attach = function(client, attached)
      attach(client, attached, options)
    end,
  }, { bufnr = buffer })
end

---@param options? elixir_analyzer.Options
function M.setup(options)
  if vim.fn.has("nvim-0.11") == 0 then
    vim.notify("elixir-analyzer needs Neovim 0.11 or later.", vim.log.levels.ERROR)
    return
  end
  local given = options or {}
  server.timeout_ms = given.timeout_ms or server.timeout_ms
  -- Neovim would take some `.ex` files for Euphoria.
  vim.filetype.add({ extension = { ex = "elixir" } })

  local group = vim.api.nvim_create_augroup("elixir-analyzer", {})
  colours.setup(group)
  typing.setup(group)
  commands.setup()
  paste.setup()
  format.setup()
  status.setup()

  vim.api.nvim_create_autocmd("FileType", {
    group = group,
    pattern = server.filetypes,
    callback = function(event)
      start(event.buf, given)
    end,
  })
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if vim.list_contains(server.filetypes, vim.bo[buffer].filetype) then
      start(buffer, given)
    end
  end
end

return M
