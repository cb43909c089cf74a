;;; Numbers as text

(define (number->string x (radix))
  (%expect (number? x) "a number")
  (cond ((or (%missing? radix) (eq? radix 10)) (%decimal x))
        (else (%expect (and (%small? radix) (<= 2 radix 36)) "a radix from 2 to 36")
              (%expect (not (%float? x)) "radix 10 for an inexact number")
              (%numeral x radix))))

(define (%decimal x)
  (cond ((or (not (%float? x)) (%finite? x)) (%numeral x 10))
        (else (%concat (cond ((> x 0) "+inf") ((< x 0) "-inf") (else "+nan")) ".0"))))

;; A literal that the machine has no constant for.
(define-support (Numeral text)
  (or (string->number text) (%fault (%concat (%concat "`" text) "` is not a number"))))

(define (string->number text (radix))
  (define end (string-length text))
  (define (char-at i) (and (< i end) (char-downcase (string-ref text i))))
  (define (between start stop) (%slice text start (- stop start)))
  (define (after-sign i) (case (char-at i) ((#\+ #\-) (+ i 1)) (else i)))
  (define (after-hashes i) (if (eq? (char-at i) #\#) (after-hashes (+ i 1)) i))

  (define (after-digits i radix)
    (let* ((code (char->integer (or (char-at i) #\space)))
           (digit (cond ((<= 48 code 57) (- code 48)) ((<= 97 code 122) (- code 87)) (else radix))))
      (if (< digit radix) (after-digits (+ i 1) radix) i)))

  (define (prefixed i radix has-radix? exactness)
    (let ((mark (and (eq? (char-at i) #\#) (char-at (+ i 1)))))
      (case mark
        ((#\b #\o #\d #\x)
         (and (not has-radix?) (prefixed (+ i 2) (case mark ((#\b) 2) ((#\o) 8) ((#\d) 10) (else 16)) #t exactness)))
        ((#\e #\i) (and (not exactness) (prefixed (+ i 2) radix has-radix? mark)))
        (else (let ((x (signed i radix (eq? exactness #\e))))
                (if (and x (eq? exactness #\i)) (exact->inexact x) x))))))

  (define (signed i radix exact?)
    (let* ((start (after-sign i))
           (x (cond ((= start i) (unsigned start radix exact?))
                    ((eq? (%compare (between start end) "inf.0") 0) (/ 1.0 0.0))
                    ((eq? (%compare (between start end) "nan.0") 0) (/ 0.0 0.0))
                    (else (unsigned start radix exact?)))))
      (if (and x (eq? (char-at i) #\-)) (- x) x)))

  (define (unsigned start radix exact?)
    (let ((stop (after-digits start radix)))
      (cond ((= stop end) (and (< start stop) (%number (between start stop) radix)))
            ((eq? (char-at stop) #\/)
             (and (< start stop (- end 1))
                  (= (after-digits (+ stop 1) radix) end)
                  (let ((divisor (%number (between (+ stop 1) end) radix)))
                    (and (> divisor 0) (/ (%number (between start stop) radix) divisor)))))
            (else (and (= radix 10) (decimal start stop exact?))))))

  ;; The digits on both sides of the point are one integer, which a power of ten scales. The last may be #, for 0.
  (define (decimal start whole exact?)
    (let* ((point (after-hashes whole))
           (fraction (if (eq? (char-at point) #\.) (+ point 1) point))
           (stop (if (< whole point) fraction (after-digits fraction 10)))
           (digits (%concat (between start whole) (between fraction stop)))
           (power (exponent (after-hashes stop))))
      (and power
           (> (string-length digits) 0)
           (let ((scale (+ power (- point whole) (- fraction stop))))
             (if exact?
                 (/ (* (%number digits 10) (%power 10 (max scale 0))) (%power 10 (max (- scale) 0)))
                 (%number (%concat (%concat digits "e") (%numeral scale 10)) 10))))))

  (define (exponent i)
    (case (char-at i)
      ((#f) 0)
      ((#\e #\s #\f #\d #\l)
       (let ((start (after-sign (+ i 1))))
         (and (< start end)
              (= (after-digits start 10) end)
              (* (if (eq? (char-at (+ i 1)) #\-) -1 1) (%number (between start end) 10)))))
      (else #f)))

  (%expect (or (%missing? radix) (and (%small? radix) (<= 2 radix 36))) "a radix from 2 to 36")
  (prefixed 0 (if (%missing? radix) 10 radix) #f #f))
