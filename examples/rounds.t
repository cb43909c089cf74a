// T has no arithmetic, so this loop counts its two rounds in truth values.
prog
  n := 7; more := true; again := true;
  while more do
    write n;
    n := neg (n);
    more := again; again := false
  od;
  if neg (more) then write more fi
