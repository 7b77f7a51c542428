# shellcheck shell=bash disable=SC2034
# Installs the editors and the tools that test them. Each goes in a folder of the cache that is named
# after its version, and counts as installed only once its installation has ended.

cache=${ELIXIR_ANALYZER_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/elixir-analyzer}
node_version=20.20.2
# The oldest that the plugin supports comes first.
neovim_versions=(0.11.7 0.12.2)
helix_version=25.07.1
emacs_version=30.2
lua_checker_version=3.17.1
code_server_version=4.100.3
stylua_version=2.5.2
node_home=$cache/node-$node_version
code_server_home=$cache/code-server-$code_server_version-with-emmet
stylua_home=$cache/stylua-$stylua_version

debian_packages() {
  local name missing=() sudo=()
  for name; do
    [[ $(dpkg-query -W -f '${Status}' "$name" 2>/dev/null) == *'ok installed' ]] || missing+=("$name")
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || sudo=(sudo)
  "${sudo[@]}" apt-get -o DPkg::Lock::Timeout=300 -qq update
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get -o DPkg::Lock::Timeout=300 -qq install -y --no-install-recommends "${missing[@]}"
}

# once FOLDER COMMAND...: runs COMMAND in an empty FOLDER, unless that has been done.
once() {
  mkdir -p "$cache"
  (
    flock 9
    [[ -e $1/.installed ]] && exit
    echo "Installing $1" >&2
    rm -rf "$1"
    mkdir "$1"
    cd "$1" || exit
    "${@:2}"
    touch .installed
  ) 9>"$1.lock"
}

# use_conda_package NAME VERSION: puts conda-forge's build of a program first on PATH. Debian 12 has no Helix and no
# checker of Lua's types, and its Neovim and Emacs are too old.
use_conda_package() {
  local home=$cache/$1-$2
  once "$home" install_conda_package "$1=$2"
  PATH=$home/env/bin:$PATH
}

install_conda_package() {
  if ! command -v micromamba >/dev/null; then
    echo "Cannot install $1 from conda-forge: there is no micromamba on PATH." >&2
    return 1
  fi
  micromamba create --quiet --yes --root-prefix "$cache/micromamba" --prefix "$PWD/env" \
    --override-channels --channel conda-forge "$1"
}

# code-server's own install script is skipped, since it downloads binaries from outside the registry.
install_code_server() {
  local node_prefix
  node_prefix=$(node -p 'path.resolve(process.execPath, "../..")')
  export npm_config_nodedir=$node_prefix npm_config_loglevel=error
  echo '{"private": true}' >package.json
  npm install --ignore-scripts "code-server@$code_server_version"
  npm_config_build_from_source=true npm rebuild argon2
  (
    cd node_modules/code-server/lib/vscode || exit
    npm install --omit=dev --ignore-scripts
    npm rebuild @vscode/spdlog native-watchdog
    ln -s node_modules node_modules.asar
    mkdir -p node_modules/@vscode/ripgrep/bin
    ln -s /usr/bin/rg node_modules/@vscode/ripgrep/bin/rg
    # The tests need only these, and some other built-in extensions send telemetry though it is off.
    find extensions -mindepth 1 -maxdepth 1 ! -name 'theme-*' ! -name emmet ! -name markdown-basics \
      -exec rm -rf {} +
    sed -i 's/"enableTelemetry": true/"enableTelemetry": false/' product.json
  )
}

install_stylua() {
  npm install --prefix . --ignore-scripts --loglevel=error "@johnnymorganz/stylua-bin@$stylua_version"
}

install_node() {
  npm install --prefix . --ignore-scripts --loglevel=error "node-linux-$(node -p process.arch)@$node_version" npm@10
}

# code-server runs on Node.js 20 alone, and Debian 12 has 18.
use_node() {
  command -v npm >/dev/null || debian_packages npm
  [[ $(node --version) =~ ^v20\.(19|2[0-9])\. ]] && return
  once "$node_home" install_node
  PATH=$node_home/node_modules/.bin:$PATH
}
