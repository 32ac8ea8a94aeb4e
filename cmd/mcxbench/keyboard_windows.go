package main

import "io"

func keyboard(in io.Reader) io.Reader { return in }
