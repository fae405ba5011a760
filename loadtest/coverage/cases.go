package main

import (
	"errors"
	"fmt"
	"io"
	"math/big"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/coppice/coppice/pkg/problems"
)

// A knownCase is a command line whose count is known.
type knownCase struct {
	arguments string // PROBLEM FILE FLAGS
	count     *big.Int
}

var countRow = regexp.MustCompile(`(?m)^[^\t]*\tcount ([^\t]+)\tcount=(\d+)\b`)

// readCases returns the distinct counts in files whose rows start
// GROUP<tab>count ARGUMENTS<tab>count=N. It passes over all other rows.
func readCases(paths []string) ([]knownCase, error) {
	var cases []knownCase
	for _, path := range paths {
		table, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		for _, row := range countRow.FindAllStringSubmatch(string(table), -1) {
			c := knownCase{arguments: strings.Replace(row[1], " --method walk", "", 1)}
			c.count, _ = new(big.Int).SetString(row[2], 10)
			if !slices.ContainsFunc(cases, func(other knownCase) bool { return other.arguments == c.arguments }) {
				cases = append(cases, c)
			}
		}
	}
	return cases, nil
}

var shellWord = regexp.MustCompile(`'[^']*'|\S+`)

// load reads the case's instance, as the command line would.
func (c knownCase) load(folder string) (problems.Instance, error) {
	words := shellWord.FindAllString(c.arguments, -1)
	for i := range words {
		words[i] = strings.Trim(words[i], "'")
	}
	definitions := problems.All()
	i := slices.IndexFunc(definitions, func(d problems.Definition) bool { return len(words) > 0 && d.Name == words[0] })
	if i < 0 {
		return problems.Instance{}, errors.New("no such problem")
	}
	flags := pflag.NewFlagSet(words[0], pflag.ContinueOnError)
	loader := definitions[i].Flags(flags)
	if err := flags.Parse(words[1:]); err != nil {
		return problems.Instance{}, err
	}
	open := func(path string) (io.ReadCloser, error) { return os.Open(filepath.Join(folder, path)) }
	file, err := open(flags.Arg(0))
	if err != nil {
		return problems.Instance{}, err
	}
	defer file.Close()
	for instance, err := range loader(problems.Input{Reader: file, Name: flags.Arg(0), Open: open}) {
		return instance, err
	}
	return problems.Instance{}, fmt.Errorf("%s holds nothing", flags.Arg(0))
}
