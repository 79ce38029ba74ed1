# shellcheck shell=sh disable=SC2154
# Natural-looking footage, and how close a damaged copy of it comes.

# Sky with clouds, two ranges of hills and a meadow, made of warped sine waves.
landscape() {
    cloud='clip(sin(X/83+2*sin(Y/17))*sin(Y/21+sin(X/47))+
                0.3*sin(X/19+3*sin(Y/7))+0.1*sin(X/6+2*sin(Y/3))-0.3,0,1)'
    rough='(sin(X/9+3*sin(Y/7+X/23))*sin(Y/5+2*sin(X/13))+
            0.5*sin(X/2.3+4*sin(Y/3.1))*sin(Y/1.7+3*sin(X/3.7)))'
    peaks='125+24*sin(X/61)+12*sin(X/27+1)+5*sin(X/11)+2*sin(X/4.3)'
    woods='182+12*sin(X/97+2)+4*sin(X/21)-4*abs(sin(X/3.1+2*sin(X/11)))'
    meadow='216+7*sin(X/131)'
    channels=
    for colour in r:70:105:38:112 g:130:118:76:148 b:215:148:44:62; do
        # shellcheck disable=SC2046 # the fields
        set -- $(echo "$colour" | tr : ' ')
        channels="$channels:$1='if(gt(Y,$meadow),$5+12*$rough,if(gt(Y,$woods),$4+14*$rough,
                  if(gt(Y,$peaks),$3+(Y-125)/3+9*$rough,lerp($2+(240-$2)*Y/240,250,$cloud))))'"
    done
    stock -v error -f lavfi -i "color=s=1200x270,format=gbrp,geq=${channels#:}" -frames:v 1 \
        "$tmp/landscape.png"
    stock -v error -f lavfi -i "color=s=64x84,format=gbrap,geq=
        r='if(gt(Y,72),90,235-hypot(X-22,Y-20)*1.6)':b=40:
        g='if(gt(Y,72),60,(60+150*gt(sin(9*(X-32)/sqrt(max(960-(Y-31)^2/1.6,1))),0))*
            (1-hypot(X-22,Y-20)/110))':
        a='255*clip(if(gt(Y,72),min(6-abs(X-32),82-Y),
            max(30-hypot(X-32,Y-31),if(gt(Y,48),(75-Y)*0.9-abs(X-32),0))),0,1)'" \
        -frames:v 1 "$tmp/balloon.png"
}

# footage PAN BFRAMES: prints the name of two seconds of a balloon in flight. PAN is in pixels
# a picture.
footage() {
    footage=$tmp/footage-$1-$2.mp4
    [ -f "$tmp/landscape.png" ] || landscape
    [ -f "$footage" ] ||
        stock -v error -loop 1 -i "$tmp/landscape.png" -i "$tmp/balloon.png" -frames:v 50 \
        -filter_complex \
            "[0]crop=480:270:n*$1:0[a];
             [a][1]overlay=90+n*4:110-n*1.6,noise=alls=3:allf=t,format=yuv420p" -c:v libx265 \
            -preset veryfast -crf 24 \
            -x265-params "log-level=0:info=0:keyint=25:scenecut=0:bframes=$2:open-gop=0" "$footage"
    echo "$footage"
}

# lose FILE PACKET: makes lost.mp4, and of that held.mp4 and concealed.mp4.
lose() {
    filter "noise=drop=eq(n\\,$2)" "$1" lost.mp4
    filter hevc_mend=drop=damaged lost.mp4 held.mp4
    filter hevc_mend=conceal=1 lost.mp4 concealed.mp4
}

# closeness FILE: the luma PSNR of those three, over the pictures that the loss changes, or nothing
# if no picture used the lost one. Where a picture is missing, the one before it counts.
closeness() {
    for version in lost held concealed; do
        stock -v fatal -flags output_corrupt -i "$version.mp4" -i "$1" -filter_complex \
            '[0]fps=25,tpad=stop=50:stop_mode=clone[a];[a][1]psnr=shortest=1:stats_file=psnr.log' \
            -f null -
        sed 's/.*mse_y:\([^ ]*\).*/\1/' psnr.log >"$version.mse"
    done
    paste lost.mse held.mse concealed.mse | awk '
        $2 > 0 { span++; for (i = 1; i <= 3; i++) error[i] += $i }
        END { for (i = 1; i <= 3 && span > 1; i++)
                  printf "%.1f%s", 10 * log(65025 * span / error[i]) / log(10),
                         i < 3 ? " " : "\n" }'
}
