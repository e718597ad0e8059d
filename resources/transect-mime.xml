<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-transect-mission">
    <comment>Transect mission</comment>
    <icon name="transect"/>
    <sub-class-of type="application/vnd.sqlite3"/>
    <glob pattern="*.transect"/>
    <magic priority="60">
      <match type="string" offset="0" value="SQLite format 3">
        <match type="string" offset="68" value="TRSC"/>
      </match>
    </magic>
  </mime-type>
</mime-info>
