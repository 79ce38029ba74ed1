;******************************************************************************
;* Search for HEVC start codes
;*
;* This file is part of FFmpeg.
;*
;* FFmpeg is free software; you can redistribute it and/or
;* modify it under the terms of the GNU Lesser General Public
;* License as published by the Free Software Foundation; either
;* version 2.1 of the License, or (at your option) any later version.
;*
;* FFmpeg is distributed in the hope that it will be useful,
;* but WITHOUT ANY WARRANTY; without even the implied warranty of
;* MERCHANTABILITY or FITNESS FOR A PARTICULAR PURPOSE.  See the GNU
;* Lesser General Public License for more details.
;*
;* You should have received a copy of the GNU Lesser General Public
;* License along with FFmpeg; if not, write to the Free Software
;* Foundation, Inc., 51 Franklin Street, Fifth Floor, Boston, MA 02110-1301 USA
;******************************************************************************

%include "libavutil/x86/x86util.asm"

SECTION .text

%if HAVE_AVX2_EXTERNAL
; ptrdiff_t ff_hevc_skip_blocks(const uint8_t *p, ptrdiff_t size)
INIT_YMM avx2
cglobal hevc_skip_blocks, 2, 4, 4, pos, last, start, mask
    mov       startq, posq
    lea        lastq, [posq + lastq - 8 * mmsize]
    pxor          m3, m3
    pcmpeqw       m2, m2
    pabsw         m0, m2
    psllw         m0, 8
    pxor          m2, m0             ; clears the lowest bit of each second byte
.loop:
    pand          m0, m2, [posq]
%assign i 1
%rep 7
    pand          m1, m2, [posq + i * mmsize]
    pminuw        m0, m1
%assign i i + 1
%endrep
    pcmpeqw       m0, m3
    pmovmskb   maskd, m0
    test       maskd, maskd
    jnz .done
    add         posq, 8 * mmsize
    cmp         posq, lastq
    jbe .loop
.done:
    sub         posq, startq
    movifnidn    rax, posq
    RET
%endif
