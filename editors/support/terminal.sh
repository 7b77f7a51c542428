# shellcheck shell=bash
# Drives an editor in a terminal of its own, with a home folder of its own and a small Mix project.
# The script that sources this has the server's binary as its first argument.

manual=$(dirname "${BASH_SOURCE[0]}")/../../docs/editors.md
patience_seconds=60

# set_up_from_manual LANGUAGE: prints the first block of that language in the manual, so that a test follows it as written.
set_up_from_manual() {
  awk -v fence="\`\`\`$1" '$0 == fence { inside = 1; next } inside && $0 == "```" { exit } inside' "$manual"
}

terminal() {
  tmux -S "$HOME/tmux" -f /dev/null -u "$@"
}

# start_editor COMMAND...
start_editor() {
  terminal new-session -d -x 120 -y 40 -c "$project" "$@"
}

# press KEY...: each key by the name that tmux has for it.
press() {
  terminal send-keys "$@"
}

type_text() {
  terminal send-keys -l -- "$1"
}

# eventually CLAIM COMMAND...: waits until COMMAND succeeds, or else ends the test.
eventually() {
  local deadline=$((SECONDS + patience_seconds))
  until "${@:2}"; do
    if ((SECONDS > deadline)); then
      echo "FAIL $1"
      terminal capture-pane -p
      exit 1
    fi
    sleep 0.1
  done
  echo "ok   $1"
}

screen_shows() {
  [[ $(terminal capture-pane -p) == *"$1"* ]]
}

# file_is PATH TEXT
file_is() {
  [[ -f $project/$1 && $(<"$project/$1") == "$2" ]]
}

clean_up() {
  terminal kill-server 2>/dev/null || true
  rm -rf "$HOME"
}

HOME=$(mktemp -d)
trap clean_up EXIT
unset "${!XDG_@}"
export LANG=C.UTF-8
mkdir "$HOME/bin"
ln -s "$(realpath "$1")" "$HOME/bin/elixir-analyzer"
PATH=$HOME/bin:$PATH

project=$HOME/pots
mkdir -p "$project/lib"
git init --quiet "$project"
printf 'defmodule Pots.MixProject do\n  def project, do: [app: :pots]\nend\n' >"$project/mix.exs"
printf 'defmodule Kiln do\n  @doc "Heats a pot."\n  def fire(pot), do: pot\nend\n' >"$project/lib/kiln.ex"
printf 'Kiln.fire( :cup )\n' >"$project/lib/call.exs"
printf '<p>\n' >"$project/lib/page.html.heex"
