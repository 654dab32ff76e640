package program

import (
	"errors"
	"strings"
)

// Split cuts a command line into words as sh would, but expands nothing.
func Split(line string) (words []string, err error) {
	var word strings.Builder
	var quote byte // that is open
	inWord := false
	for i := 0; i < len(line); i++ {
		c := line[i]
		// Between double quotes, a backslash stands for itself unless one of these follows it.
		escapes := c == '\\' && i+1 < len(line) && (quote == 0 || quote == '"' && strings.IndexByte("$`\"\\\n", line[i+1]) >= 0)
		switch {
		case escapes && line[i+1] == '\n': // joins two lines
			i++
		case escapes:
			i, inWord = i+1, true
			word.WriteByte(line[i])
		case quote != 0 && c == quote:
			quote = 0
		case quote != 0:
			word.WriteByte(c)
		case c == '\'' || c == '"':
			quote, inWord = c, true
		case strings.IndexByte("|&;<>", c) >= 0:
			return nil, errors.New("it runs with no shell, so it cannot hold a pipe or a redirection; put those in a script")
		case c == '(' || c == ')':
			return nil, errors.New("it runs with no shell, so a bracket in it must be quoted")
		case strings.IndexByte(" \t\r\n", c) < 0:
			inWord = true
			word.WriteByte(c)
		case inWord:
			words, inWord = append(words, word.String()), false
			word.Reset()
		}
	}
	if inWord {
		words = append(words, word.String())
	}
	switch {
	case quote != 0:
		return nil, errors.New("a quote in it is not closed")
	case words == nil:
		return nil, errors.New("it is empty")
	}
	return words, nil
}
