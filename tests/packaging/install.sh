#!/usr/bin/env bash
# Installs from a tarball, deletes the sources, uses what was installed, and uninstalls it.
set -euo pipefail
scratch=$(mktemp -d)
stage="$scratch/staging area"
prefix=$stage/opt/fdj

terminal() {
    env -i PATH="$prefix/bin:$PATH" HOME="$scratch" LC_ALL=C.UTF-8 SHELL=/bin/sh \
        tmux -S "$scratch/tmux" -f /dev/null -u "$@"
}

# tmux does not wait for what it hangs up on, and a shell saves its history on the way out. So every
# window holds a shared lock, which is free only once all that ran in them has ended.
locked=(flock --shared --no-fork "$scratch/in-use")

clean_up() {
    terminal kill-server 2>/dev/null || true
    flock --verbose --timeout 60 "$scratch/in-use" rm -rf "$scratch" >/dev/null
}
trap clean_up EXIT
trap 'echo "FAIL line $LINENO of $0" >&2' ERR

expect() {
    for _ in {1..300}; do
        screen=$(terminal capture-pane -p)
        [[ $screen == *"$1"* ]] && return
        sleep 0.1
    done
    printf 'Expected "%s" in:\n%s\n' "$1" "$screen" >&2
    return 1
}

completes() {
    terminal send-keys C-u "$1" Tab
    expect "$2"
}

check_completion() {
    terminal new-window "${locked[@]}" "$1" "$2"
    terminal send-keys "$3; echo \$((40 + 2))-ready" Enter
    expect 42-ready
    completes 'fdj ver' 'fdj verify'
    completes 'fdj demo mov' 'fdj demo movies'
    completes 'fdj join rig' 'fdj join right.csv'
    completes 'fdj join a --left-he' 'a --left-header-row'
    completes 'fdj join a --method p' 'a --method paper'
    completes 'fdj join a --judge key:matc' 'a --judge key:matches.csv'
}

in_sources() {
    mkdir "$scratch/sources"
    tar -xzf "$tarball" -C "$scratch/sources" --strip-components 1
    make -s -C "$scratch/sources" BUILD=build DESTDIR="$stage" PREFIX=/opt/fdj "$@" | sed '/^CC \|^LINK /d'
    cp "$scratch"/sources/sessions/products/*.csv "$scratch"
    rm -rf "$scratch/sources"
}

tarball=$(realpath "$1")
in_sources install
cd "$scratch"

for way in --method=ladder --method=sweep --lookup; do
    env -i HOME="$scratch" "$prefix/bin/fdj" join left.csv right.csv --on "The same product." "$way" \
        --judge key:matches.csv --seed 1 -o "out$way.csv" 2>join.log || { cat join.log; false; }
    grep -q 'Guarantee  certified' join.log
    [ "$(wc -l <"out$way.csv")" -gt 100 ]
done
terminal new-session -d -x 120 -y 40 "${locked[@]}" sh -c 'fdj demo; read -r _'
expect Scaffold

[ -z "$(groff -man -ww -z "$prefix/share/man/man1/fdj.1" 2>&1)" ]
[ -s "$prefix/share/doc/fdj/docs/input.md" ]
check_completion bash --norc ". '$prefix/share/bash-completion/completions/fdj'"
check_completion zsh -f "fpath+='$prefix/share/zsh/site-functions'; autoload compinit; compinit -u"

in_sources uninstall
[ -z "$(find "$stage" -type f)" ]
echo "ok   installed from the tarball, used and uninstalled"
