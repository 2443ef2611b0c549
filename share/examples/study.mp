# A Lyapunov map that is worth a cluster: 10^6 points of 10^7 steps.
m = model("competition")
plane = lyapunov(m, r1=centres(0, 4, 1000), r2=centres(0, 4, 1000), steps=10^7,
                 checkpoint="plane.checkpoint")
save(plane, "plane.json")
save(plane, "plane.png")
