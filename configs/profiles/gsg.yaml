# Safran (Orolia, Spectracom) GSG-5 and GSG-6. Built in as gnss.driver: gsg.
# The commands are those of the user manual, revisions 26 and 27. They have met no hardware.
# They change the scenario that is loaded. position and velocity need option OPT-RSG.
format: 1
profile: gnss
time_scale: gps
level: SOURce:POWer {level}
start:
  - SOURce:SCENario:DATEtime {month}-{day}-{year} {hour}:{minute}:{second}.0
  - SOURce:SCENario:POSition IMM,{latitude},{longitude},{altitude}
  - SOURce:SCENario:CONTrol START
  - query: SOURce:SCENario:CONTrol?
    is: START
    within: 4m # it may WAIT for two minutes, and then for a full minute to begin
stop:
  - SOURce:SCENario:CONTrol STOP
  - query: SOURce:SCENario:CONTrol?
    is: STOP
    within: 30s
on_air:
  query: SOURce:SCENario:CONTrol?
  is: START
# Two positions or two velocities in one epoch of 100 ms give error -193. *OPC? answers when the next epoch begins.
position: [{query: "*OPC?", is: 1}, "SOURce:SCENario:POSition IMM,{latitude},{longitude},{altitude}"]
velocity: ["SOURce:SCENario:VELocity IMM,{speed},{heading}", {query: "*OPC?", is: 1}]
