; Walks two trees in step, each by a generator that is re-entered through call/cc.
(define (leaves-of tree)
  (define return #f)
  (define resume
    (lambda (ignored)
      (let walk ((tree tree))
        (if (pair? tree)
            (begin (walk (car tree)) (walk (cdr tree)))
            (call/cc (lambda (here) (set! resume here) (return tree)))))
      (return #f)))
  (lambda () (call/cc (lambda (caller) (set! return caller) (resume #f)))))

(define (grow from to split)
  (if (= from to)
      from
      (let ((middle (+ from (quotient (- to from) split))))
        (cons (grow from middle split) (grow (+ middle 1) to split)))))

(define (count-equal next-a next-b)
  (let loop ((count 0))
    (let* ((a (next-a)) (b (next-b)))
      (if (and a (eqv? a b)) (loop (+ count 1)) count))))

(define balanced (grow 1 10000 2))
(define leaning (grow 1 10000 5))

(do ((round 0 (+ round 1))
     (total 0 (+ total (count-equal (leaves-of balanced) (leaves-of leaning)))))
    ((= round 400) (display total) (newline)))
