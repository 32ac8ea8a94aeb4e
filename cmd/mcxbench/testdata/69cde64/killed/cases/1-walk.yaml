id: own/walk
title: A walk into an area
service: mcvideo
purposes: {1: The area at the route's end is entered}
steps:
  - configure_location:
      non_emergency: {report: [coordinate], minimum_interval: 1s}
      triggers:
        - type: EnterSpecificAreaType
          id: IN
          area:
            polygon:
              - {latitude: 35.7450, longitude: 139.6980}
              - {latitude: 35.7470, longitude: 139.6980}
              - {latitude: 35.7460, longitude: 139.7000}
  - move: {route: routes/walk.gpx, speed: 20}
  - start_timer: {name: arrival, length: 20s}
  - {step: 1, purposes: [1], expect_location_report: {at: arrival, triggers: [IN], only: [coordinate]}}
