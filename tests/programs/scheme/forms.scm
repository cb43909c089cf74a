;; The special forms, and the top level.
(define (show . xs) (for-each (lambda (x) (write x) (display " ")) xs) (newline))

;; Parameters, by a known call and through a value.
(define (rest . xs) xs)
(define (two-and a b . xs) (list a b xs))
(define (five-and a b c d e . xs) (list e xs))
(define (eight a b c d e f g h) (list a d h))
(show (rest) (rest 1 2 3 4) (two-and 1 2) (five-and 1 2 3 4 5 6) (eight 1 2 3 4 5 6 7 8))
(show (apply rest '()) (apply two-and 1 2 '(3 4 5)) (apply five-and '(1 2 3 4 5)) (apply eight 1 '(2 3 4 5 6 7 8)))
(show ((car (list eight)) 1 2 3 4 5 6 7 8) ((lambda xs xs) 1) ((lambda (a . (b)) b) 1 2) (+ 1 . (2)))
(let ((original (list 1 2 3 4 5)))
  (show (eq? (cdddr original) (apply (lambda (a b c . xs) xs) original))))

;; Binding
(show (let ((x 1)) (let ((x 2) (y x)) (list x y))) (let* ((x 1) (x (+ x 1))) x) (let () 5))
(show (letrec ((even (lambda (n) (if (= n 0) #t (odd (- n 1))))) (odd (lambda (n) (if (= n 0) #f (even (- n 1))))))
        (even 101)))
(show (let ((loop 3)) (let loop ((n loop) (all '())) (if (= n 0) all (loop (- n 1) (cons n all))))))
(show (let again ((n 0)) (set! again (lambda (n) 'changed)) (again 1)))
(define (internal x)
  (define (twice) (* 2 (later)))
  (begin (define y (+ x 1)) (define z (* y y)))
  (define (later) z)
  (twice))
(show (internal 2))
(show (map (lambda (f) (f)) (do ((i 0 (+ i 1)) (fs '() (cons (lambda () i) fs)) (limit 3)) ((= i limit) fs))))

;; Conditionals
(show (cond ((assv 2 '((1 a) (2 b))) => cadr) (else 'no)) (cond (#f 1) (7)) (cond ((not 1) 1) (else 2 3)))
(show (case (* 2 3) ((2 3 5) 'prime) ((4 6) 'composite)) (case 1.5 ((1.5) 'float) (else 'no))
      (case (expt 10 20) ((100000000000000000000) 'big) (else 'no)) (case '() ((()) 'empty) (else 'no)))
(show (and) (and 1 2) (and #f (car 1)) (or) (or #f 2) (if '() 'true 'false) (when 1 2) (unless #f 3))

;; Variables hide keywords.
(show (let ((if list)) (if 1 2 3)) (let ((=> #f)) (cond (#t => 'ok))) (let ((else #f)) (cond (else 1) (#t 2))))
(show ((lambda (define) (define 1 2)) +) (let ((begin -)) (begin 1 2)) (let ((unquote 1)) `(,unquote)))

;; Quotation
(define (constant) '(1 #(2 "three") . #\4))
(show (constant) (eq? (constant) (constant)) '(a . (b . (c))) '#(#xff 12345678901234567890))
(show `(1 ,(+ 1 1) ,@(list 3 4) . ,(+ 2 3)) `#(a ,@'(b c) ,'d) `(,@'() . x) (quasiquote (1 (unquote (- 2)))))
(show (equal? `(a `(b ,(c ,(+ 1 2)) ,,@(list 4 5))) '(a (quasiquote (b (unquote (c 3)) (unquote 4 5))))))

;; Promises
(define count 0)
(define promise (delay (begin (set! count (+ count 1)) (if (> count 5) count (force promise)))))
(show (force promise))
(set! count 100)
(show (force promise))

;; A redefinition counts from its run of definitions, and never inside the prelude.
(define (flip xs) (reverse xs))
(show (flip '(1 2)))
(define (reverse xs) 'mine)
(show (flip '(1 2)) (string-append "a" "b" "c" "d" "e"))
(define (twice xs) (append xs xs))
(define (append a b) (list 'joined a b))
(define abs (let ((old abs)) (lambda (x) (if (pair? x) (abs (car x)) (old x)))))
(show (twice 1) (abs '((-2))))
(define (negate x) (if (not x) 'no 'yes))
(show (negate #f))
(set! not (lambda (x) x))
(show (negate #f) (odd? 3))
(define (version) 1)
(define (ask) (version))
(show (ask))
(define (version) 2)
(show (ask) (if #f (nowhere) 'unreached))
