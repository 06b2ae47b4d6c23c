# Comes before each of the manual's shell blocks. commands_test.go sets the upper-case variables.
set -euo pipefail
. "$STATE"

keep_state() {
  { compgen -v | while read -r; do [[ $REPLY != [[:lower:]]* ]] || declare -p "$REPLY"; done; declare -f; } >"$STATE"
}

refuse() {
  echo "$*" >&2
  return 1
}

# `vartai dev` runs beside the test's own sandbox until it is up, and is then stopped.
vartai() {
  [[ $1 == dev ]] || { command vartai "$@"; return; }
  : >dev.out
  (exec vartai "$@" --listen 127.0.0.1:0 --data "$DEV_DATA" >dev.out) &
  until grep -q 'Ctrl+C' dev.out; do
    kill -0 $!
    sleep 0.1
  done
  kill $!
  wait $!
}

# The programs that are not run.

go() {
  [[ $# == 2 && $1 == install ]] || refuse "only go install can be checked" || return
  PATH=$WHOLE_PATH command go -C "$CHECKOUT" list -mod=readonly "${2%@*}"
}

# With --help it parses its flags, and calls nobody.
kubectl() {
  KUBECONFIG=/dev/null "$KUBECTL" "$@" --help >/dev/null
}

make() {
  local word
  for word; do
    [[ $word != *=* ]] || grep -qF "\$(${word%%=*})" "$CHECKOUT/Makefile" || refuse "the Makefile has no ${word%%=*}" || return
  done
  PATH=$WHOLE_PATH command make -C "$CHECKOUT" --dry-run "$@"
}

tofu() {
  [[ $1 == init || $1 == apply ]] || refuse "tofu $1 cannot be checked" || return
  shift
  while (($#)); do
    [[ $1 == -var ]] && grep -qF "variable \"${2%%=*}\"" ./*.tf || refuse "this folder's module does not take $1 ${2:-}" || return
    shift 2
  done
}
