; Compiles a small language to closures, and runs them: calls of unknown procedures.
(define (position name names)
  (if (eq? name (car names)) 0 (+ 1 (position name (cdr names)))))

(define (operator name)
  (case name ((+) +) ((-) -) ((*) *) ((<) <) ((=) =) (else remainder)))

(define (translate form names)
  (define (part index) (translate (list-ref form index) names))
  (cond ((number? form) (lambda (store) form))
        ((symbol? form)
         (let ((index (position form names)))
           (lambda (store) (vector-ref store index))))
        (else
         (case (car form)
           ((set) (let ((index (position (cadr form) names)) (value (part 2)))
                    (lambda (store) (vector-set! store index (value store)))))
           ((if) (let ((test (part 1)) (yes (part 2)) (no (part 3)))
                   (lambda (store) (if (test store) (yes store) (no store)))))
           ((while) (let ((test (part 1)) (body (part 2)))
                      (lambda (store) (do () ((not (test store))) (body store)))))
           ((seq) (let ((steps (map (lambda (step) (translate step names)) (cdr form))))
                    (lambda (store) (for-each (lambda (step) (step store)) steps))))
           (else (let ((combine (operator (car form))) (left (part 1)) (right (part 2)))
                   (lambda (store) (combine (left store) (right store)))))))))

(define program
  '(while (< i 6000000)
     (seq (if (= (mod i 3) 0)
              (set sum (+ sum (* i 2)))
              (set sum (- sum i)))
          (set i (+ i 1)))))

(define store (vector 0 0))
((translate program '(i sum)) store)
(display (vector-ref store 1))
(newline)
