# NOISESCOPE_PASSWORD=... docker compose up --build, then open http://localhost:8080/. See docs/hosting.md.
services:
  app:
    build: .
    # Name /data here to serve the datasets in ./data beside the examples.
    command: []
    environment:
      NOISESCOPE_PREFIX: /noisescope
      NOISESCOPE_PASSWORD: ${NOISESCOPE_PASSWORD:?choose a password for the visitors}
      NOISESCOPE_COOKIE_SECRET: ${NOISESCOPE_COOKIE_SECRET:-}
      NOISESCOPE_ALLOW_ORIGIN: ${NOISESCOPE_ALLOW_ORIGIN:-localhost:8080}
      NOISESCOPE_PROCESSES: ${NOISESCOPE_PROCESSES:-1}
      NOISESCOPE_CACHE_SIZE: ${NOISESCOPE_CACHE_SIZE:-1}
    volumes:
      - ./data:/data:ro
      - home:/home/noisescope
    init: true
    restart: unless-stopped

  proxy:
    image: nginx:stable-alpine
    ports:
      - ${NOISESCOPE_LISTEN:-127.0.0.1:8080}:8080
    volumes:
      - ./deploy/nginx.conf:/etc/nginx/conf.d/default.conf:ro
    depends_on:
      app:
        condition: service_healthy
    restart: unless-stopped

volumes:
  home:
