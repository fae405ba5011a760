package cmdline

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// maxWord bounds the quadratic cost of comparing words.
const maxWord = 100

// DidYouMean returns the end of a message that suggests the known word nearest to
// a mistyped one, or nothing if none is near.
func DidYouMean(typed string, known []string) string {
	typed = strings.ToLower(typed)
	best, least := "", 2+len(strings.TrimLeft(typed, "-"))/6
	for _, word := range known {
		distance, lower := least, strings.ToLower(word)
		if len(strings.TrimLeft(typed, "-")) >= 3 && len(word) > len(typed) && strings.HasPrefix(lower, typed) {
			distance = 1
		} else if len(word) < min(len(typed)+least, maxWord) && len(typed) < len(word)+least {
			distance = editDistance(typed, lower)
		}
		if distance < least {
			best, least = word, distance
		}
	}
	if best == "" {
		return ""
	}
	return "; did you mean " + best + "?"
}

// editDistance counts insertions, deletions, changes and swaps of neighbours.
func editDistance(a, b string) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			switch {
			case i == 0 || j == 0:
				d[i][j] = i + j
			case a[i-1] == b[j-1]:
				d[i][j] = d[i-1][j-1]
			default:
				d[i][j] = 1 + min(d[i-1][j], d[i][j-1], d[i-1][j-1])
				if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
					d[i][j] = min(d[i][j], 1+d[i-2][j-2])
				}
			}
		}
	}
	return d[len(a)][len(b)]
}

const nounAnnotation = "coppice_noun"

// Group makes cmd a mere holder of subcommands, which messages call by the given noun.
func Group(cmd *cobra.Command, noun string) *cobra.Command {
	cmd.Annotations = map[string]string{nounAnnotation: noun}
	// The flags are the missing subcommand's, and the fault to report is its name.
	cmd.FParseErrWhitelist.UnknownFlags = true
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		var names []string
		for _, child := range cmd.Commands() {
			if child.IsAvailableCommand() {
				names = append(names, child.Name())
			}
		}
		choices := strings.Join(names, ", ")
		if len(args) == 0 {
			return fmt.Errorf("name a %s: %s", noun, choices)
		}
		for _, child := range cmd.Commands() {
			if found, _, _ := child.Find(args[:1]); found != child {
				return fmt.Errorf("name a %s before %s, as in: %s", noun, args[0], found.CommandPath())
			}
		}
		return fmt.Errorf("unknown %s %q: choose from %s%s", noun, args[0], choices, DidYouMean(args[0], names))
	}
	cmd.Run = func(*cobra.Command, []string) {} // cobra checks only a runnable command's arguments
	return cmd
}

func explainFlagError(cmd *cobra.Command, err error) error {
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok {
		return err
	}
	typed := unknown.GetSpecifiedName()
	if shorthands := unknown.GetSpecifiedShortnames(); shorthands != "" {
		typed, _, _ = strings.Cut(shorthands, "=")
	}
	if owners := commandsWithFlag(cmd, typed); len(owners) > 0 && cmd.Flag(typed) == nil {
		dashes := "--"[:min(2, len(typed))]
		return fmt.Errorf("%s%s does not apply here, but to %s", dashes, typed, inWords(owners))
	}
	var known []string
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		if !flag.Hidden {
			known = append(known, "--"+flag.Name)
		}
	})
	return fmt.Errorf("%w%s", err, DidYouMean("--"+typed, known))
}

// inWords returns "a, b and c".
func inWords(items []string) string {
	last := len(items) - 1
	if last == 0 {
		return items[0]
	}
	return strings.Join(items[:last], ", ") + " and " + items[last]
}

// commandsWithFlag names the nearest relatives of cmd that have a flag or a shorthand.
func commandsWithFlag(cmd *cobra.Command, name string) (owners []string) {
	for parent := cmd.Parent(); parent != nil && owners == nil; parent = parent.Parent() {
		for _, other := range parent.Commands() {
			if flags := other.LocalFlags(); flags.Lookup(name) != nil || len(name) == 1 && flags.ShorthandLookup(name) != nil {
				owners = append(owners, other.Name())
			}
		}
	}
	return owners
}
