; Differentiates and simplifies a formula again and again: symbols, quasiquote and short-lived lists.
(define (sum a b)
  (cond ((eqv? a 0) b)
        ((eqv? b 0) a)
        ((and (number? a) (number? b)) (+ a b))
        (else `(+ ,a ,b))))

(define (product a b)
  (cond ((or (eqv? a 0) (eqv? b 0)) 0)
        ((eqv? a 1) b)
        ((eqv? b 1) a)
        (else `(* ,a ,b))))

(define (slope form name)
  (if (pair? form)
      (let ((a (cadr form)) (b (caddr form)))
        (case (car form)
          ((+) (sum (slope a name) (slope b name)))
          (else (sum (product (slope a name) b) (product a (slope b name))))))
      (if (eq? form name) 1 0)))

(define (value-of form bindings)
  (cond ((number? form) form)
        ((symbol? form) (cdr (assq form bindings)))
        (else (apply (if (eq? (car form) '+) + *)
                     (map (lambda (part) (value-of part bindings)) (cdr form))))))

(define formula '(* (* (+ x 3) (* x y)) (* (+ (* x x) y) (+ x (* 2 x)))))

(do ((round 0 (+ round 1))
     (total 0 (+ total (value-of (slope (slope formula 'x) 'x) `((y . 2) (x . ,(remainder round 5)))))))
    ((= round 150000) (display total) (newline)))
