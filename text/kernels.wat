;; The loops that touch every byte of a story, 16 bytes at a time. kernels.ts lays out the memory and leaves
;; room after each buffer, so loads and stores may run a little past an end.
(module
  (memory (export "memory") 32)

  ;; Set by transcode: the table flags of all bytes above 0x7F that it met, and how many there were.
  (global $flags (export "flags") (mut i32) (i32.const 0))
  (global $highBytes (export "highBytes") (mut i32) (i32.const 0))

  ;; Copies [$at, $end) to $out with CRLF and CR as LF, and returns the end of the output.
  ;; With $highMask 0xFFFF, bytes above 0x7F go through the table at address 0, four bytes an entry: up to three of
  ;; UTF-8, then the length in two bits with flags above it. It returns -1 at what may be a UTF-8 sequence.
  (func (export "transcode") (param $at i32) (param $end i32) (param $out i32) (param $highMask i32) (result i32)
    (local $bytes v128) (local $plain i32) (local $byte i32) (local $entry i32) (local $flags i32) (local $high i32)
    (block $done
      (loop $next
        (br_if $done (i32.ge_u (local.get $at) (local.get $end)))
        (local.set $bytes (v128.load (local.get $at)))
        (v128.store (local.get $out) (local.get $bytes))
        (local.set $plain
          (i32.or
            (i32.and (i8x16.bitmask (local.get $bytes)) (local.get $highMask))
            (i8x16.bitmask (i8x16.eq (local.get $bytes) (i8x16.splat (i32.const 13))))))
        (if (i32.eqz (local.get $plain))
          (then
            (local.set $at (i32.add (local.get $at) (i32.const 16)))
            (local.set $out (i32.add (local.get $out) (i32.const 16)))
            (br $next)))
        (local.set $plain (i32.ctz (local.get $plain)))
        (local.set $at (i32.add (local.get $at) (local.get $plain)))
        (local.set $out (i32.add (local.get $out) (local.get $plain)))
        (local.set $byte (i32.load8_u (local.get $at)))
        (local.set $at (i32.add (local.get $at) (i32.const 1)))
        (if (i32.eq (local.get $byte) (i32.const 13))
          (then
            (i32.store8 (local.get $out) (i32.const 10))
            (local.set $out (i32.add (local.get $out) (i32.const 1)))
            ;; CR CR LF is a CRLF that went through a text-mode transfer twice.
            (local.set $at
              (i32.add
                (local.get $at)
                (select
                  (i32.const 2)
                  (i32.eq (i32.load8_u (local.get $at)) (i32.const 10))
                  (i32.eq (i32.load16_u (local.get $at)) (i32.const 0x0A0D)))))
            (br $next)))
        ;; A lead byte before one continuation byte, or before two from 0xE0 up.
        (local.set $entry (select (i32.const 0xC0C0) (i32.const 0xC0) (i32.ge_u (local.get $byte) (i32.const 0xE0))))
        (if (i32.and
              (i32.ge_u (local.get $byte) (i32.const 0xC2))
              (i32.eq
                (i32.and (i32.load16_u (local.get $at)) (local.get $entry))
                (i32.and (i32.const 0x8080) (local.get $entry))))
          (then (return (i32.const -1))))
        (local.set $entry (i32.load (i32.shl (i32.sub (local.get $byte) (i32.const 0x80)) (i32.const 2))))
        (i32.store (local.get $out) (local.get $entry))
        (local.set $entry (i32.shr_u (local.get $entry) (i32.const 24)))
        (local.set $out (i32.add (local.get $out) (i32.and (local.get $entry) (i32.const 3))))
        (local.set $flags (i32.or (local.get $flags) (local.get $entry)))
        (local.set $high (i32.add (local.get $high) (i32.const 1)))
        (br $next)))
    (global.set $flags (i32.shr_u (local.get $flags) (i32.const 2)))
    (global.set $highBytes (local.get $high))
    (i32.sub (local.get $out) (i32.sub (local.get $at) (local.get $end))))

  ;; Scans from $at to the first byte that needs a closer look: `<`, `&`, or what may be a Unicode space. The caller
  ;; puts a `<` after the text. Adds the words begun on the way to the counter at address 512; address 516 holds 1
  ;; while outside a word. Returns where it stopped.
  (func (export "scanWords") (param $at i32) (result i32)
    (local $first v128) (local $second v128) (local $third v128)
    (local $stops i32) (local $spaces i32) (local $starts i32) (local $outside i32) (local $words i32)
    (local.set $words (i32.load (i32.const 512)))
    (local.set $outside (i32.load (i32.const 516)))
    (loop $next
      (local.set $first (v128.load (local.get $at)))
      (local.set $second (v128.load offset=1 (local.get $at)))
      (local.set $third (v128.load offset=2 (local.get $at)))
      (local.set $stops
        (i8x16.bitmask
          (v128.or
            (v128.or
              (v128.or
                (i8x16.eq (local.get $first) (i8x16.splat (i32.const 0x3C)))
                (i8x16.eq (local.get $first) (i8x16.splat (i32.const 0x26))))
              (v128.and
                (i8x16.eq (local.get $first) (i8x16.splat (i32.const 0xC2)))
                (i8x16.eq (local.get $second) (i8x16.splat (i32.const 0xA0)))))
            ;; E2 80 and E3 80, less the quotes, dashes and dots that end in 8B to A7.
            (v128.and
              (v128.and
                (i8x16.eq (v128.or (local.get $first) (i8x16.splat (i32.const 1))) (i8x16.splat (i32.const 0xE3)))
                (i8x16.eq (local.get $second) (i8x16.splat (i32.const 0x80))))
              (i8x16.gt_s
                (i8x16.sub (local.get $third) (i8x16.splat (i32.const 0x0B)))
                (i8x16.splat (i32.const 0x9C)))))))
      (local.set $spaces
        (i8x16.bitmask
          (v128.or
            (i8x16.eq (local.get $first) (i8x16.splat (i32.const 32)))
            (i8x16.le_u (i8x16.sub (local.get $first) (i8x16.splat (i32.const 9))) (i8x16.splat (i32.const 4))))))
      ;; Bit n of $outside: the byte before byte n is a space.
      (local.set $outside (i32.or (i32.shl (local.get $spaces) (i32.const 1)) (local.get $outside)))
      (local.set $starts (i32.and (local.get $outside) (i32.xor (local.get $spaces) (i32.const 0xFFFF))))
      (if (i32.eqz (local.get $stops))
        (then
          (local.set $words (i32.add (local.get $words) (i32.popcnt (local.get $starts))))
          (local.set $outside (i32.shr_u (local.get $outside) (i32.const 16)))
          (local.set $at (i32.add (local.get $at) (i32.const 16)))
          (br $next))))
    (local.set $stops (i32.ctz (local.get $stops)))
    (i32.store (i32.const 512)
      (i32.add
        (local.get $words)
        (i32.popcnt (i32.and (local.get $starts) (i32.sub (i32.shl (i32.const 1) (local.get $stops)) (i32.const 1))))))
    (i32.store (i32.const 516) (i32.and (i32.shr_u (local.get $outside) (local.get $stops)) (i32.const 1)))
    (i32.add (local.get $at) (local.get $stops)))

  ;; The UTF-8 continuation bytes in [$at, $end). ASCII follows $end.
  (func (export "countContinuations") (param $at i32) (param $end i32) (result i32)
    (local $count i32)
    (loop $next
      (local.set $count
        (i32.add
          (local.get $count)
          (i32.popcnt (i8x16.bitmask (i8x16.lt_s (v128.load (local.get $at)) (i8x16.splat (i32.const 0xC0)))))))
      (local.set $at (i32.add (local.get $at) (i32.const 16)))
      (br_if $next (i32.lt_u (local.get $at) (local.get $end))))
    (local.get $count))

  ;; Looks for a character of Latin-1 or Latin Extended-A other than a hard space, ©, é, à, ç and ï; for one of those
  ;; before anything else outside ASCII; and for ‡, •, ‚ and ‹.
  (func (export "mayBeGarbled") (param $at i32) (param $end i32) (result i32)
    (local $first v128)
    (local $second v128)
    (loop $next
      (local.set $first (v128.load (local.get $at)))
      (local.set $second (v128.load offset=1 (local.get $at)))
      (if (i8x16.bitmask
            (v128.or
              (v128.and
                (i8x16.lt_u (i8x16.sub (local.get $first) (i8x16.splat (i32.const 0xC2))) (i8x16.splat (i32.const 4)))
                (v128.or
                  (v128.and (i8x16.eq (local.get $first) (i8x16.splat (i32.const 0xC3))) (v128.load offset=2 (local.get $at)))
                  (v128.not
                    (v128.or
                      (v128.or (i8x16.eq (local.get $second) (i8x16.splat (i32.const 0xA0)))
                               (i8x16.eq (local.get $second) (i8x16.splat (i32.const 0xA9))))
                      (v128.or (i8x16.eq (local.get $second) (i8x16.splat (i32.const 0xA7)))
                               (i8x16.eq (local.get $second) (i8x16.splat (i32.const 0xAF))))))))
              (v128.and
                (i8x16.eq (local.get $first) (i8x16.splat (i32.const 0x80)))
                (v128.or
                  (i8x16.lt_u (i8x16.sub (local.get $second) (i8x16.splat (i32.const 0xA1))) (i8x16.splat (i32.const 2)))
                  (v128.or (i8x16.eq (local.get $second) (i8x16.splat (i32.const 0x9A)))
                           (i8x16.eq (local.get $second) (i8x16.splat (i32.const 0xB9))))))))
        (then (return (i32.const 1))))
      (local.set $at (i32.add (local.get $at) (i32.const 16)))
      (br_if $next (i32.lt_u (local.get $at) (local.get $end))))
    (i32.const 0)))
