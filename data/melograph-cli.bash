# Bash completion. The words come from the program's own help, so they cannot drift from it.
_melograph_cli() {
    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} words help
    if [ "$COMP_CWORD" = 1 ]; then
        words=$("$1" --help | awk '/^  [a-z]/ { print $1 }')
    else
        help=$("$1" "${COMP_WORDS[1]}" --help 2>/dev/null)
        case $before:$word in
        --as:*) words=$(awk -F '[ :]' '/^--as / { print $2 }' <<<"$help") ;;
        --format:*) words=$(awk '/^  [a-z]/ { print $1 }' <<<"$help") ;;
        *:-*) words=$(awk '/^  --/ { print $1 }' <<<"$help") ;;
        --*) words=$(awk -v flag="$before" '$1 == flag && $2 ~ /\|/ { gsub(/\|/, " ", $2); print $2 }' <<<"$help") ;;
        esac
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word" | sort -u)
}
complete -o default -F _melograph_cli melograph-cli
