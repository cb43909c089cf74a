; Double recursion: nothing but calls of a known procedure.
(define (fibonacci n)
  (if (< n 2) n (+ (fibonacci (- n 1)) (fibonacci (- n 2)))))

(display (fibonacci 40))
(newline)
