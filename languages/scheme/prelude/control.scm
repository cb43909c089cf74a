;;; Control

(define-operator (procedure? x))

(define-operator (apply procedure first . more)
  (apply procedure (let spread ((first first) (more more))
                     (if (null? more) first (cons first (spread (car more) (cdr more)))))))

(define-operator (call-with-values producer consumer))
(define-operator (values (first) . more) (%pack first more))

(define (%pack first more)
  (cond ((%missing? first) (%values '()))
        ((null? more) first)
        (else (%values (cons first more)))))

;; Forcing a promise may force it again, and then the first value stays.
(define (force promise)
  (%expect (%promise? promise) "a promise")
  (let ((thunk (%promise-thunk promise)))
    (when thunk
      (let ((value (thunk)))
        (when (%promise-thunk promise) (%keep-promise! promise value))))
    (%promise-value promise)))

(define (exit (status))
  (%rewind (%global 'nothing))
  (%exit (cond ((%small? status) status) (status 0) (else 1))))

;;; The global `winders` is a list of (before . after), innermost first. It ends in what a global holds at first.

(define (dynamic-wind before thunk after)
  (%expect (and (procedure? before) (procedure? thunk) (procedure? after)) "three procedures")
  (%wind (cons (cons before after) (%global 'winders)))
  (let ((result (thunk)))
    (%unwind)
    result))

(define (%wind winders)
  ((car (car winders)))
  (%set-global! 'winders winders))

(define (%unwind)
  (let ((winders (%global 'winders)))
    (%set-global! 'winders (cdr winders))
    ((cdr (car winders)))))

;; Leaves and enters extents, until the winders are these.
(define (%rewind target)
  (define (depth winders)
    (do ((winders winders (cdr winders)) (n 0 (+ n 1))) ((not (pair? winders)) n)))
  (let travel ((target target) (there (depth target)) (here (depth (%global 'winders))))
    (cond ((eq? (%global 'winders) target))
          ((>= here there) (%unwind) (travel target there (- here 1)))
          (else (travel (cdr target) (- there 1) here) (%wind target)))))

;;; Continuations. The global `prompts` is that of dynamix/delimited, and `base` has the winders at the nearest prompt.

(define (call-with-current-continuation receiver)
  (let ((continuation (%continuation))
        (winders (%global 'winders))
        (prompts (%global 'prompts))
        (base (%global 'base)))
    (receiver (lambda ((first) . more)
                (unless (eq? (%global 'winders) winders) (%rewind winders))
                (%set-global! 'prompts prompts)
                (%set-global! 'base base)
                (%resume continuation (%pack first more))))))

(define (call/cc receiver) (call-with-current-continuation receiver))

(define-support (reset thunk)
  (let ((outer (%global 'base)))
    (%set-global! 'base (%global 'winders))
    (let ((result (%reset thunk)))
      (%set-global! 'base outer)
      result)))

;; Shifting leaves the extents inside the prompt, and each call of the continuation enters them again.
(define-support (shift receiver)
  (when (%missing? (%global 'prompts)) (%fault "there is no `reset` around this `shift`"))
  (let ((extents (do ((extents '() (cons (car winders) extents))
                      (winders (%global 'winders) (cdr winders)))
                     ((eq? winders (%global 'base)) extents))))
    (%rewind (%global 'base))
    (let ((result (%shift (lambda (continuation)
                            (receiver (lambda ((first) . more) (%reenter continuation (%pack first more))))))))
      (do ((extents extents (cdr extents)))
          ((null? extents) result)
        (%wind (cons (car extents) (%global 'winders)))))))

(define (%reenter continuation value)
  (let ((outer (%global 'base)))
    (cond ((eq? outer (%global 'winders)) (%compose continuation value))
          (else (%set-global! 'base (%global 'winders))
                (let ((result (%compose continuation value)))
                  (%set-global! 'base outer)
                  result)))))
