-- Tests the plugin in a real Neovim: `nvim -l run.lua BINARY`.
-- With ONLY=TEXT, only the tests that have it in their name run.

package.path = vim.fs.dirname(vim.fs.abspath(arg[0])) .. "/?.lua;" .. package.path
local suite = require("suite")

require("typing")
require("defaults")
require("help")
require("names")

io.stdout:write(("Neovim %s: %d passed, %d failed\n"):format(vim.version(), suite.passed, suite.failed))
os.exit(suite.failed == 0 and suite.passed > 0 and 0 or 1)
