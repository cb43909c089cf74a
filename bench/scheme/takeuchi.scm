; Takeuchi's function in continuation-passing style: a closure for every call.
(define (takeuchi x y z k)
  (if (not (< y x))
      (k z)
      (takeuchi (- x 1) y z
        (lambda (a)
          (takeuchi (- y 1) z x
            (lambda (b)
              (takeuchi (- z 1) x y
                (lambda (c) (takeuchi a b c k)))))))))

(display (takeuchi 28 19 8 (lambda (result) result)))
(newline)
