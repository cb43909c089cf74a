;;; Numbers are exact integers of any size, and floats.

(define-operator (number? x))
(define (complex? x) (number? x))
(define (real? x) (number? x))
(define (rational? x) (if (%float? x) (%finite? x) (number? x)))

(define (integer? x)
  (if (%float? x) (and (%finite? x) (= x (%floor x))) (number? x)))

(define (exact? x) (%expect (number? x) "a number") (not (%float? x)))
(define (inexact? x) (%expect (number? x) "a number") (%float? x))

(define-operator (exact->inexact x))

(define (inexact->exact x)
  (%expect (integer? x) "an integer, since there are no rationals")
  (%to-exact x))

(define (%to-exact x) (if (%float? x) (%exact x) x))

;; A result is inexact if an operand is.
(define (%as-exact-as a b result)
  (if (or (%float? a) (%float? b)) (exact->inexact result) result))

;;; Order

(define-operator (= x . others) (%chain? (lambda (a b) (= a b)) x others))
(define-operator (< x . others) (%chain? (lambda (a b) (< a b)) x others))
(define-operator (> x . others) (%chain? (lambda (a b) (> a b)) x others))
(define-operator (<= x . others) (%chain? (lambda (a b) (<= a b)) x others))
(define-operator (>= x . others) (%chain? (lambda (a b) (>= a b)) x others))

(define-operator (zero? x))
(define-operator (positive? x))
(define-operator (negative? x))

(define (max a (b) . more)
  (cond ((%missing? b) (+ a))
        ((pair? more) (max (max a b) (%reduce max more)))
        (else (%as-exact-as a b (if (< a b) b a)))))

(define (min a (b) . more)
  (cond ((%missing? b) (+ a))
        ((pair? more) (min (min a b) (%reduce min more)))
        (else (%as-exact-as a b (if (< b a) b a)))))

(define (%reduce combine numbers)
  (do ((total (car numbers) (combine total (car others)))
       (others (cdr numbers) (cdr others)))
      ((null? others) total)))

;;; Arithmetic

(define-operator (+ (a) (b) . more)
  (cond ((%missing? b) (if (%missing? a) 0 (+ a)))
        (else (do ((sum (+ a b) (+ sum (car more))) (more more (cdr more))) ((null? more) sum)))))

(define-operator (* (a) (b) . more)
  (cond ((%missing? b) (if (%missing? a) 1 (* a)))
        (else (do ((product (* a b) (* product (car more))) (more more (cdr more))) ((null? more) product)))))

(define-operator (- a (b) . more)
  (cond ((%missing? b) (- a))
        (else (do ((left (- a b) (- left (car more))) (more more (cdr more))) ((null? more) left)))))

(define-operator (/ a (b) . more)
  (cond ((%missing? b) (/ a))
        (else (do ((left (/ a b) (/ left (car more))) (more more (cdr more))) ((null? more) left)))))

(define (abs x)
  (cond ((< x 0) (- x))
        ((%float? x) (+ x 0.0))
        (else x)))

;;; Integer division. The common case is short, so that the optimiser can put it in line.

(define (quotient a b)
  (if (and (%small? a) (%small? b) (> b 0)) (%small-quotient a b) (%divide 'quotient a b)))

(define (remainder a b)
  (if (and (%small? a) (%small? b) (> b 0)) (%small-remainder a b) (%divide 'remainder a b)))

(define (modulo a b)
  (if (and (%small? a) (%small? b) (> b 0) (>= a 0)) (%small-remainder a b) (%divide 'modulo a b)))

(define (%divide name a b)
  (cond ((not (and (integer? a) (integer? b)))
         (%fault (%concat (%concat "`" (symbol->string name)) "` expects integers")))
        ((zero? b) (%fault "division by zero"))
        (else (let ((x (%to-exact a)) (y (%to-exact b)))
                (%as-exact-as a b (case name
                                    ((quotient) (%quotient x y))
                                    ((remainder) (%remainder x y))
                                    (else (%modulo x y))))))))

(define (odd? n) (if (%small? n) (%small-odd? n) (not (zero? (%parity 'odd? n)))))
(define (even? n) (if (%small? n) (not (%small-odd? n)) (zero? (%parity 'even? n))))
(define (%parity name n) (%divide name n 2))

(define (gcd . integers)
  (do ((integers integers (cdr integers))
       (divisor 0 (let ((n (car integers)))
                    (%expect (integer? n) "integers")
                    (%as-exact-as divisor n (%gcd (%to-exact divisor) (%to-exact n))))))
      ((null? integers) divisor)))

(define (lcm . integers)
  (do ((integers integers (cdr integers))
       (multiple 1 (let ((n (car integers)))
                     (%expect (integer? n) "integers")
                     (if (zero? n) (* multiple n) (* multiple (quotient (abs n) (gcd multiple n)))))))
      ((null? integers) multiple)))

;;; Fractions. A finite float is an integer over a power of two.

(define (denominator x)
  (%expect (rational? x) "a finite number")
  (do ((x x (* x 2))
       (power (%as-exact-as x x 1) (* power 2)))
      ((integer? x) power)))

(define (numerator x)
  (%expect (rational? x) "a finite number")
  (if (integer? x) x (numerator (* x 2))))

(define (rationalize x tolerance)
  (define (simplest low high)
    (let ((whole (floor low)))
      (cond ((= whole low) whole)
            ((< whole (floor high)) (+ whole 1))
            (else (+ whole (/ (simplest (/ (- high whole)) (/ (- low whole)))))))))
  (let ((low (- x (abs tolerance))) (high (+ x (abs tolerance))))
    (cond ((not (and (rational? low) (rational? high))) (if (rational? x) 0.0 x))
          ((positive? low) (simplest low high))
          ((negative? high) (- (simplest (- high) (- low))))
          (else (%as-exact-as x tolerance 0)))))

(define (floor x) (if (%float? x) (%floor x) (+ x)))
(define (ceiling x) (if (%float? x) (%ceiling x) (+ x)))
(define (truncate x) (if (%float? x) (%truncate x) (+ x)))
(define (round x) (if (%float? x) (%round x) (+ x)))

;;; Functions. Where the exact operand has an exact result, that is given.

(define (exp x) (if (eq? x 0) 1 (%exp x)))
(define (sin x) (if (eq? x 0) 0 (%sin x)))
(define (cos x) (if (eq? x 0) 1 (%cos x)))
(define (tan x) (if (eq? x 0) 0 (%tan x)))

(define (log x)
  (%expect (not (< x 0)) "a number that is not negative, since there are no complex numbers")
  (cond ((eq? x 1) 0)
        ((or (%float? x) (%finite? (exact->inexact x))) (%log x))
        (else (* 2 (log (%root x))))))

(define (asin x)
  (%expect (not (> (abs x) 1)) "a number from -1 to 1, since there are no complex numbers")
  (if (eq? x 0) 0 (%asin x)))

(define (acos x)
  (%expect (not (> (abs x) 1)) "a number from -1 to 1, since there are no complex numbers")
  (if (eq? x 1) 0 (%acos x)))

(define (atan y (x))
  (cond ((%missing? x) (if (eq? y 0) 0 (%atan y)))
        ((and (eq? y 0) (positive? x)) 0)
        (else (%atan2 y x))))

(define (sqrt x)
  (%expect (not (< x 0)) "a number that is not negative, since there are no complex numbers")
  (if (%float? x)
      (%sqrt x)
      (let ((root (%root x)))
        (cond ((= (* root root) x) root)
              ((%finite? (exact->inexact x)) (%sqrt x))
              (else (exact->inexact root))))))

(define (expt base power)
  (%expect (and (number? base) (number? power)) "numbers")
  (cond ((eq? power 0) 1)
        ((or (%float? base) (%float? power))
         (%expect (or (not (< base 0)) (integer? power)) "a real result, since there are no complex numbers")
         (%float-power base power))
        ((< power 0) (/ (%power base (- power))))
        (else (%power base power))))

;;; Every number is real.

(define (real-part x) (+ x))
(define (imag-part x) (%expect (number? x) "a number") 0)
(define (magnitude x) (abs x))
(define (angle x) (if (< x 0) (%acos -1) 0))

(define (make-rectangular real imaginary)
  (%expect (zero? imaginary) "a zero imaginary part, since there are no complex numbers")
  (+ real))

(define (make-polar magnitude angle)
  (%expect (zero? angle) "a zero angle, since there are no complex numbers")
  (+ magnitude))
