# Bash completion for machstem and machstem-plot. Names come from the programs' own help.

_machstem_offer() {
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -W "$1" -- "${COMP_WORDS[COMP_CWORD]}")
}

_machstem_flags() {
    "$@" --help 2>/dev/null | grep -o -e '--[a-z][a-z-]*' | sort -u
}

_machstem_problems() {
    "$1" list | sed -n '/^Problems/,/^$/s/^  \([a-z0-9_]*\) .*/\1/p'
}

_machstem_schemes() {
    "$1" list | sed -n '/^Schemes/,$s/^  \([a-z][a-z0-9_]*\) .*/\1/p'
}

_machstem_keys() {
    "$1" help keys | awk '/^\[/ {section = substr($1, 2, length($1) - 2)}
                          /^  [a-z]/ && section !~ /NAME/ {print section "." $1 "="}'
}

_machstem() {
    local program=$1 word=${COMP_WORDS[COMP_CWORD]} command=${COMP_WORDS[1]}
    local before=${COMP_LINE:0:COMP_POINT}
    COMPREPLY=()
    case $before in
    *" scheme.name=") mapfile -t COMPREPLY < <(_machstem_schemes "$program") && return ;;
    *" scheme.name=$word" | *" --schemes $word") _machstem_offer "$(_machstem_schemes "$program")" && return ;;
    *" --simd $word") _machstem_offer "auto avx512 avx2 baseline scalar" && return ;;
    *" --parts $word") _machstem_offer "kernels threads sizes model" && return ;;
    *" -o $word" | *" --output $word" | *" --baseline $word" | *" --cases $word" | *" --jobs $word") return ;;
    esac
    if [[ $word == -* ]]; then
        _machstem_offer "$(_machstem_flags "$program" "${COMP_WORDS[@]:1:COMP_CWORD > 1}")"
    elif ((COMP_CWORD == 1)) || [[ $command == help ]]; then
        _machstem_offer "$("$program" --help | sed -n 's/^  \([a-z]\{3,\}\) .*/\1/p')"
        ((COMP_CWORD == 1)) || _machstem_offer keys
    elif ((COMP_CWORD == 2)) && [[ $command != verify && $word != *.* ]]; then
        [[ $command == resume ]] || _machstem_offer "$(_machstem_problems "$program")"
    else
        _machstem_offer "$(_machstem_keys "$program")"
        compopt -o nospace 2>/dev/null
    fi
}

_machstem_plot() {
    COMPREPLY=()
    if [[ $3 == --style ]]; then
        _machstem_offer "map contours schlieren"
    elif [[ $3 == --aspect ]]; then
        _machstem_offer "auto equal"
    elif [[ $3 == --field ]]; then
        _machstem_offer "$("$1" --help | tr -d '\n' | sed 's/.*any of\([^;]*\)NAME;.*/\1/; s/,/ /g')"
    elif [[ $2 == -* ]]; then
        _machstem_offer "$(_machstem_flags "$1")"
    fi
}

complete -o default -F _machstem machstem
complete -o default -F _machstem_plot machstem-plot
