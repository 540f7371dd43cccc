namespace DBusGen.Tool.Completion;

/// <summary>The functions that make a shell ask the tool. They hand over the line as one word, and evaluate nothing that comes back.</summary>
internal static class ShellScripts
{
    // Bash also breaks words at ':' and '=', and replaces only the last part, which it passes as $2.
    public const string Bash = """
        _dbusgen() {
          local line=${COMP_LINE:0:COMP_POINT}
          local word=${line##*[[:space:]]}
          local kept=${word%"$2"}
          mapfile -t COMPREPLY < <(dbusgen complete -- "$line" 2>/dev/null)
          COMPREPLY=("${COMPREPLY[@]#"$kept"}")
          case $line in *generate* | *diff* | *' -o '* | *--output* | *--pcap*) compopt -o default ;; esac
        }
        complete -F _dbusgen dbusgen
        """;

    public const string Zsh = """
        #compdef dbusgen
        _dbusgen() {
          local line="${words[1,CURRENT-1]} $PREFIX"
          local -a found=(${(f)"$(dbusgen complete -- "$line" 2>/dev/null)"})
          compadd -- $found && return
          case $line in *generate* | *diff* | *' -o '* | *--output* | *--pcap*) _files ;; esac
        }
        if [[ $funcstack[1] == _dbusgen ]]; then _dbusgen; else compdef _dbusgen dbusgen; fi
        """;
}
