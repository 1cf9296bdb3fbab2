<?xml version='1.0' encoding='UTF-8'?>
<FDSNStationXML xmlns="http://www.fdsn.org/xml/station/1" schemaVersion="1.2">
  <Source>EarthScope,ObsPy 1.5.0</Source>
  <Sender>EarthScope</Sender>
  <Module>ObsPy 1.5.0</Module>
  <ModuleURI>https://www.obspy.org</ModuleURI>
  <Created>2026-07-24T21:59:21.861999Z</Created>
  <Network code="HV" startDate="1956-01-01T00:00:00.000000Z" restrictedStatus="open">
    <Description>Hawaiian Volcano Observatory Network (HVO)</Description>
    <Identifier type="DOI">10.7914/SN/HV
   </Identifier>
    <TotalNumberStations>116</TotalNumberStations>
    <SelectedNumberStations>1</SelectedNumberStations>
    <Station code="BYL" startDate="1997-02-01T00:00:00.000000Z" restrictedStatus="open">
      <Latitude unit="DEGREES">19.412087</Latitude>
      <Longitude unit="DEGREES">-155.259877</Longitude>
      <Elevation>1079.0</Elevation>
      <Site>
        <Name>Byron's Ledge</Name>
      </Site>
      <CreationDate>1997-02-01T00:00:00.000000Z</CreationDate>
      <TotalNumberChannels>15</TotalNumberChannels>
      <SelectedNumberChannels>4</SelectedNumberChannels>
      <Channel code="HHZ" startDate="1997-02-01T00:00:00.000000Z" endDate="2011-07-06T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>Initial Installation</Description>
        <Comment>
          <Value>[SENSOR::CMG-40T::T4865], [LOGGER::NCSN-DST::119]</Value>
          <BeginEffectiveTime>1997-02-01T00:00:00.000000Z</BeginEffectiveTime>
          <EndEffectiveTime>2011-07-06T00:00:00.000000Z</EndEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.412087</Latitude>
        <Longitude unit="DEGREES">-155.259877</Longitude>
        <Elevation>1079.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>GURALP</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>GURALP</Manufacturer>
          <Model>CMG-40T</Model>
          <SerialNumber>T4865</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>UNKNOWN</Type>
          <Manufacturer>UNKNOWN</Manufacturer>
          <Model>NCSN-DST</Model>
          <SerialNumber>119</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>3557995.2</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHZ" startDate="2011-07-06T00:00:00.000000Z" endDate="2015-11-02T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>Upgrade from DST station telemetry</Description>
        <Comment>
          <Value>[LOGGER::130-01::AD75]</Value>
          <BeginEffectiveTime>2011-07-06T00:00:00.000000Z</BeginEffectiveTime>
          <EndEffectiveTime>2015-11-02T00:00:00.000000Z</EndEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.412087</Latitude>
        <Longitude unit="DEGREES">-155.259877</Longitude>
        <Elevation>1079.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>GURALP</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>GURALP</Manufacturer>
          <Model>CMG-40T</Model>
          <SerialNumber>T4865</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>REF TEK</Type>
          <Manufacturer>REF TEK</Manufacturer>
          <Model>130-01</Model>
          <SerialNumber>AD75</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>503616667.55917376</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHZ" startDate="2015-11-02T00:00:00.000000Z" endDate="2024-07-16T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>Upgrade seismometer</Description>
        <Comment>
          <Value>[SENSOR::TRILLIUM COMPACT::3616]</Value>
          <BeginEffectiveTime>2015-11-02T00:00:00.000000Z</BeginEffectiveTime>
          <EndEffectiveTime>2024-07-16T00:00:00.000000Z</EndEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.412087</Latitude>
        <Longitude unit="DEGREES">-155.259877</Longitude>
        <Elevation>1079.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>NANOMETRICS</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>NANOMETRICS</Manufacturer>
          <Model>TRILLIUM COMPACT</Model>
          <SerialNumber>3616</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>REF TEK</Type>
          <Manufacturer>REF TEK</Manufacturer>
          <Model>130-01</Model>
          <SerialNumber>AD75</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>471574057.0857213</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHZ" startDate="2024-07-16T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>Upgrade equipment</Description>
        <Comment>
          <Value>[SENSOR::TRILLIUM 120 POSTHOLE::991], [SENSOR::TITAN PH::2584], [LOGGER::CENTAUR::6795]</Value>
          <BeginEffectiveTime>2024-07-16T00:00:00.000000Z</BeginEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.412087</Latitude>
        <Longitude unit="DEGREES">-155.259877</Longitude>
        <Elevation>1079.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>NANOMETRICS</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>NANOMETRICS</Manufacturer>
          <Vendor>Nanometrics</Vendor>
          <Model>TRILLIUM 120 POSTHOLE</Model>
          <SerialNumber>991</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>NANOMETRICS</Type>
          <Manufacturer>NANOMETRICS</Manufacturer>
          <Vendor>Nanometrics</Vendor>
          <Model>CENTAUR</Model>
          <SerialNumber>6795</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>480999994.2731246</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
    </Station>
  </Network>
  <Network code="HV" startDate="1956-01-01T00:00:00.000000Z" restrictedStatus="open">
    <Description>Hawaiian Volcano Observatory Network (HVO)</Description>
    <Identifier type="DOI">10.7914/SN/HV
   </Identifier>
    <TotalNumberStations>116</TotalNumberStations>
    <SelectedNumberStations>1</SelectedNumberStations>
    <Station code="DEVL" startDate="2012-09-19T00:00:00.000000Z" restrictedStatus="open">
      <Latitude unit="DEGREES">19.373568</Latitude>
      <Longitude unit="DEGREES">-155.240608</Longitude>
      <Elevation>1046.0</Elevation>
      <Site>
        <Name>Devil's Throat</Name>
      </Site>
      <CreationDate>2012-09-19T00:00:00.000000Z</CreationDate>
      <TotalNumberChannels>9</TotalNumberChannels>
      <SelectedNumberChannels>2</SelectedNumberChannels>
      <Channel code="HHZ" startDate="2014-11-18T00:00:00.000000Z" endDate="2023-02-02T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Comment>
          <Value>[SENSOR::CMG-40T::T41029], [LOGGER::130-01::B087]</Value>
          <BeginEffectiveTime>2014-11-18T00:00:00.000000Z</BeginEffectiveTime>
          <EndEffectiveTime>2023-02-02T00:00:00.000000Z</EndEffectiveTime>
        </Comment>
        <Comment>
          <Value>Initial Installation</Value>
          <BeginEffectiveTime>2014-11-18T00:00:00.000000Z</BeginEffectiveTime>
          <EndEffectiveTime>2023-02-02T00:00:00.000000Z</EndEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.373568</Latitude>
        <Longitude unit="DEGREES">-155.240608</Longitude>
        <Elevation>1046.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>GURALP</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>GURALP</Manufacturer>
          <Model>CMG-40T</Model>
          <SerialNumber>T41029</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>REF TEK</Type>
          <Manufacturer>REF TEK</Manufacturer>
          <Model>130-01</Model>
          <SerialNumber>B087</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>503616667.55917376</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHZ" startDate="2023-02-02T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Comment>
          <Value>[SENSOR::TITAN PH::2599], [SENSOR::TRILLIUM 120 POSTHOLE::2533], [LOGGER::CENTAUR::8042]</Value>
          <BeginEffectiveTime>2023-02-02T00:00:00.000000Z</BeginEffectiveTime>
        </Comment>
        <Comment>
          <Value>New digitizer and sensors</Value>
          <BeginEffectiveTime>2023-02-02T00:00:00.000000Z</BeginEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.373568</Latitude>
        <Longitude unit="DEGREES">-155.240608</Longitude>
        <Elevation>1046.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>NANOMETRICS</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>NANOMETRICS</Manufacturer>
          <Vendor>Nanometrics</Vendor>
          <Model>TRILLIUM 120 POSTHOLE</Model>
          <SerialNumber>2533</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>NANOMETRICS</Type>
          <Manufacturer>NANOMETRICS</Manufacturer>
          <Vendor>Nanometrics</Vendor>
          <Model>CENTAUR</Model>
          <SerialNumber>8042</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>480999994.2731246</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
    </Station>
  </Network>
  <Network code="HV" startDate="1956-01-01T00:00:00.000000Z" restrictedStatus="open">
    <Description>Hawaiian Volcano Observatory Network (HVO)</Description>
    <Identifier type="DOI">10.7914/SN/HV
   </Identifier>
    <TotalNumberStations>116</TotalNumberStations>
    <SelectedNumberStations>1</SelectedNumberStations>
    <Station code="HAT" startDate="1998-02-01T00:00:00.000000Z" restrictedStatus="open">
      <Latitude unit="DEGREES">19.423037</Latitude>
      <Longitude unit="DEGREES">-155.26094</Longitude>
      <Elevation>1097.0</Elevation>
      <Site>
        <Name>Halemaumau Trail</Name>
      </Site>
      <CreationDate>1998-02-01T00:00:00.000000Z</CreationDate>
      <TotalNumberChannels>12</TotalNumberChannels>
      <SelectedNumberChannels>4</SelectedNumberChannels>
      <Channel code="HHZ" startDate="1998-02-01T00:00:00.000000Z" endDate="2011-07-06T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>Initial Installation</Description>
        <Comment>
          <Value>[SENSOR::CMG-40T::T4497], [LOGGER::NCSN-DST::113]</Value>
          <BeginEffectiveTime>1998-02-01T00:00:00.000000Z</BeginEffectiveTime>
          <EndEffectiveTime>2011-07-06T00:00:00.000000Z</EndEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.423037</Latitude>
        <Longitude unit="DEGREES">-155.26094</Longitude>
        <Elevation>1097.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>GURALP</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>GURALP</Manufacturer>
          <Model>CMG-40T</Model>
          <SerialNumber>T4497</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>UNKNOWN</Type>
          <Manufacturer>UNKNOWN</Manufacturer>
          <Model>NCSN-DST</Model>
          <SerialNumber>113</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>3557995.2</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHZ" startDate="2011-07-06T00:00:00.000000Z" endDate="2017-01-12T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>Upgrade from DST</Description>
        <Comment>
          <Value>[LOGGER::130-01::AD78]</Value>
          <BeginEffectiveTime>2011-07-06T00:00:00.000000Z</BeginEffectiveTime>
          <EndEffectiveTime>2017-01-12T00:00:00.000000Z</EndEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.423037</Latitude>
        <Longitude unit="DEGREES">-155.26094</Longitude>
        <Elevation>1097.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>GURALP</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>GURALP</Manufacturer>
          <Model>CMG-40T</Model>
          <SerialNumber>T4497</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>REF TEK</Type>
          <Manufacturer>REF TEK</Manufacturer>
          <Model>130-01</Model>
          <SerialNumber>AD78</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>503616667.55917376</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHZ" startDate="2017-01-12T00:00:00.000000Z" endDate="2026-07-16T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>swapped seismometer</Description>
        <Comment>
          <Value>[SENSOR::TRILLIUM COMPACT::3592]</Value>
          <BeginEffectiveTime>2017-01-12T00:00:00.000000Z</BeginEffectiveTime>
          <EndEffectiveTime>2026-07-16T00:00:00.000000Z</EndEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.423037</Latitude>
        <Longitude unit="DEGREES">-155.26094</Longitude>
        <Elevation>1097.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>NANOMETRICS</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>NANOMETRICS</Manufacturer>
          <Vendor>NANOMETRICS</Vendor>
          <Model>TRILLIUM COMPACT</Model>
          <SerialNumber>3592</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>REF TEK</Type>
          <Manufacturer>REF TEK</Manufacturer>
          <Model>130-01</Model>
          <SerialNumber>AD78</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>471574057.0857213</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHZ" startDate="2026-07-16T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Comment>
          <Value>[SENSOR::TRILLIUM HORIZON 120::2379], [LOGGER::CENTAUR::8146]</Value>
          <BeginEffectiveTime>2026-07-16T00:00:00.000000Z</BeginEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.423037</Latitude>
        <Longitude unit="DEGREES">-155.26094</Longitude>
        <Elevation>1097.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>NANOMETRICS</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>NANOMETRICS</Manufacturer>
          <Vendor>Nanometrics</Vendor>
          <Model>TRILLIUM HORIZON 120</Model>
          <SerialNumber>2379</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>NANOMETRICS</Type>
          <Manufacturer>NANOMETRICS</Manufacturer>
          <Vendor>Nanometrics</Vendor>
          <Model>CENTAUR</Model>
          <SerialNumber>8146</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>480999994.2731246</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
    </Station>
  </Network>
  <Network code="HV" startDate="1956-01-01T00:00:00.000000Z" restrictedStatus="open">
    <Description>Hawaiian Volcano Observatory Network (HVO)</Description>
    <Identifier type="DOI">10.7914/SN/HV
   </Identifier>
    <TotalNumberStations>116</TotalNumberStations>
    <SelectedNumberStations>1</SelectedNumberStations>
    <Station code="KKO" startDate="1998-02-01T00:00:00.000000Z" restrictedStatus="open">
      <Latitude unit="DEGREES">19.398242</Latitude>
      <Longitude unit="DEGREES">-155.266032</Longitude>
      <Elevation>1140.0</Elevation>
      <Site>
        <Name>Keanakakoi Crater</Name>
      </Site>
      <CreationDate>1998-02-01T00:00:00.000000Z</CreationDate>
      <TotalNumberChannels>21</TotalNumberChannels>
      <SelectedNumberChannels>6</SelectedNumberChannels>
      <Channel code="HHZ" startDate="1998-02-01T00:00:00.000000Z" endDate="2011-07-06T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>Initial Installation</Description>
        <Comment>
          <Value>[SENSOR::CMG-40T::T41006], [LOGGER::NCSN-DST::132]</Value>
          <BeginEffectiveTime>1998-02-01T00:00:00.000000Z</BeginEffectiveTime>
          <EndEffectiveTime>2011-07-06T00:00:00.000000Z</EndEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.398242</Latitude>
        <Longitude unit="DEGREES">-155.266032</Longitude>
        <Elevation>1140.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>GURALP</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>GURALP</Manufacturer>
          <Model>CMG-40T</Model>
          <SerialNumber>T41006</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>UNKNOWN</Type>
          <Manufacturer>UNKNOWN</Manufacturer>
          <Model>NCSN-DST</Model>
          <SerialNumber>132</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>3557995.2</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHZ" startDate="2011-07-06T00:00:00.000000Z" endDate="2014-06-02T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>Upgrade from DST station telemetry</Description>
        <Comment>
          <Value>[LOGGER::130-01::AE20]</Value>
          <BeginEffectiveTime>2011-07-06T00:00:00.000000Z</BeginEffectiveTime>
          <EndEffectiveTime>2014-06-02T00:00:00.000000Z</EndEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.398242</Latitude>
        <Longitude unit="DEGREES">-155.266032</Longitude>
        <Elevation>1140.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>GURALP</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>GURALP</Manufacturer>
          <Model>CMG-40T</Model>
          <SerialNumber>T41006</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>REF TEK</Type>
          <Manufacturer>REF TEK</Manufacturer>
          <Model>130-01</Model>
          <SerialNumber>AE20</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>503616667.55917376</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHZ" startDate="2014-06-02T00:00:00.000000Z" endDate="2015-10-27T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>Existing reftek rt130 locked up</Description>
        <Comment>
          <Value>[LOGGER::130-01::AD77]</Value>
          <BeginEffectiveTime>2014-06-02T00:00:00.000000Z</BeginEffectiveTime>
          <EndEffectiveTime>2015-10-27T00:00:00.000000Z</EndEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.398242</Latitude>
        <Longitude unit="DEGREES">-155.266032</Longitude>
        <Elevation>1140.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>GURALP</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>GURALP</Manufacturer>
          <Model>CMG-40T</Model>
          <SerialNumber>T41006</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>REF TEK</Type>
          <Manufacturer>REF TEK</Manufacturer>
          <Model>130-01</Model>
          <SerialNumber>AD77</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>503616667.55917376</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHZ" startDate="2015-10-27T00:00:00.000000Z" endDate="2018-06-26T21:51:43.000000Z" restrictedStatus="open" locationCode="">
        <Description>Upgraded broadband seismometer and vault</Description>
        <Comment>
          <Value>[SENSOR::TRILLIUM COMPACT::3617]</Value>
          <BeginEffectiveTime>2015-10-27T00:00:00.000000Z</BeginEffectiveTime>
          <EndEffectiveTime>2018-06-26T21:51:43.000000Z</EndEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.398242</Latitude>
        <Longitude unit="DEGREES">-155.266032</Longitude>
        <Elevation>1140.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>NANOMETRICS</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>NANOMETRICS</Manufacturer>
          <Model>TRILLIUM COMPACT</Model>
          <SerialNumber>3617</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>REF TEK</Type>
          <Manufacturer>REF TEK</Manufacturer>
          <Model>130-01</Model>
          <SerialNumber>AD77</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>471574057.0857213</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHZ" startDate="2018-06-26T21:51:43.000000Z" endDate="2024-05-24T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>swapped seismometer</Description>
        <Comment>
          <Value>[SENSOR::TRILLIUM COMPACT::5392]</Value>
          <BeginEffectiveTime>2018-06-26T21:51:43.000000Z</BeginEffectiveTime>
          <EndEffectiveTime>2024-05-24T00:00:00.000000Z</EndEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.398242</Latitude>
        <Longitude unit="DEGREES">-155.266032</Longitude>
        <Elevation>1140.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>NANOMETRICS</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>NANOMETRICS</Manufacturer>
          <Model>TRILLIUM COMPACT</Model>
          <SerialNumber>5392</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>REF TEK</Type>
          <Manufacturer>REF TEK</Manufacturer>
          <Model>130-01</Model>
          <SerialNumber>AD77</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>471574057.0857213</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHZ" startDate="2024-05-24T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>Upgrade equipment</Description>
        <Comment>
          <Value>[SENSOR::TRILLIUM HORIZON 120::2481], [SENSOR::TITAN PH::3381], [LOGGER::CENTAUR::7275]</Value>
          <BeginEffectiveTime>2024-05-24T00:00:00.000000Z</BeginEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.398242</Latitude>
        <Longitude unit="DEGREES">-155.266032</Longitude>
        <Elevation>1140.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>NANOMETRICS</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>NANOMETRICS</Manufacturer>
          <Vendor>Nanometrics</Vendor>
          <Model>TRILLIUM HORIZON 120</Model>
          <SerialNumber>2481</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>NANOMETRICS</Type>
          <Manufacturer>NANOMETRICS</Manufacturer>
          <Vendor>Nanometrics</Vendor>
          <Model>CENTAUR</Model>
          <SerialNumber>7275</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>480999994.2731246</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
    </Station>
  </Network>
  <Network code="HV" startDate="1956-01-01T00:00:00.000000Z" restrictedStatus="open">
    <Description>Hawaiian Volcano Observatory Network (HVO)</Description>
    <Identifier type="DOI">10.7914/SN/HV
   </Identifier>
    <TotalNumberStations>116</TotalNumberStations>
    <SelectedNumberStations>1</SelectedNumberStations>
    <Station code="NPT" startDate="2007-04-01T00:00:00.000000Z" endDate="2018-05-25T22:43:35.000000Z" restrictedStatus="open">
      <Latitude unit="DEGREES">19.412033</Latitude>
      <Longitude unit="DEGREES">-155.280922</Longitude>
      <Elevation>1128.0</Elevation>
      <Site>
        <Name>North Pit</Name>
      </Site>
      <CreationDate>2007-04-01T00:00:00.000000Z</CreationDate>
      <TotalNumberChannels>42</TotalNumberChannels>
      <SelectedNumberChannels>4</SelectedNumberChannels>
      <Channel code="HHZ" startDate="2007-04-01T00:00:00.000000Z" endDate="2014-04-07T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>Initial Conversion to Digital</Description>
        <Comment>
          <Value>[SENSOR::RT147-01::9264], [SENSOR::CMG-40T::T4496], [LOGGER::130-01::9264]</Value>
          <BeginEffectiveTime>2007-04-01T00:00:00.000000Z</BeginEffectiveTime>
          <EndEffectiveTime>2014-04-07T00:00:00.000000Z</EndEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.412033</Latitude>
        <Longitude unit="DEGREES">-155.280922</Longitude>
        <Elevation>1128.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>GURALP</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>GURALP</Manufacturer>
          <Model>CMG-40T</Model>
          <SerialNumber>T4496</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>REF TEK</Type>
          <Manufacturer>REF TEK</Manufacturer>
          <Model>130-01</Model>
          <SerialNumber>9264</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>503617468.0574302</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHZ" startDate="2014-04-07T00:00:00.000000Z" endDate="2014-07-22T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>Upgrade digitizer</Description>
        <Comment>
          <Value>[LOGGER::130-01::AD43], [SENSOR::RT147-01::AD43]</Value>
          <BeginEffectiveTime>2014-04-07T00:00:00.000000Z</BeginEffectiveTime>
          <EndEffectiveTime>2014-07-22T00:00:00.000000Z</EndEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.412033</Latitude>
        <Longitude unit="DEGREES">-155.280922</Longitude>
        <Elevation>1128.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>GURALP</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>GURALP</Manufacturer>
          <Model>CMG-40T</Model>
          <SerialNumber>T4496</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>REF TEK</Type>
          <Manufacturer>REF TEK</Manufacturer>
          <Model>130-01</Model>
          <SerialNumber>AD43</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>503617468.0574302</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHZ" startDate="2014-07-24T00:00:00.000000Z" endDate="2015-02-10T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>Fixed mistaken swap</Description>
        <Comment>
          <Value>[SENSOR::TRILLIUM COMPACT::1839]</Value>
          <BeginEffectiveTime>2014-07-24T00:00:00.000000Z</BeginEffectiveTime>
          <EndEffectiveTime>2015-02-10T00:00:00.000000Z</EndEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.412033</Latitude>
        <Longitude unit="DEGREES">-155.280922</Longitude>
        <Elevation>1128.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>NANOMETRICS</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>NANOMETRICS</Manufacturer>
          <Model>TRILLIUM COMPACT</Model>
          <SerialNumber>1839</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>REF TEK</Type>
          <Manufacturer>REF TEK</Manufacturer>
          <Model>130-01</Model>
          <SerialNumber>AD43</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>471574806.65227616</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHZ" startDate="2015-02-10T00:00:00.000000Z" endDate="2018-05-25T22:43:35.000000Z" restrictedStatus="open" locationCode="">
        <Description>Upgrade digitizer</Description>
        <Comment>
          <Value>[LOGGER::130-01::AF3A], [SENSOR::RT147-01::AF3A]</Value>
          <BeginEffectiveTime>2015-02-10T00:00:00.000000Z</BeginEffectiveTime>
          <EndEffectiveTime>2018-05-25T22:43:35.000000Z</EndEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.412033</Latitude>
        <Longitude unit="DEGREES">-155.280922</Longitude>
        <Elevation>1128.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>NANOMETRICS</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>NANOMETRICS</Manufacturer>
          <Model>TRILLIUM COMPACT</Model>
          <SerialNumber>1839</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>REF TEK</Type>
          <Manufacturer>REF TEK</Manufacturer>
          <Model>130-01</Model>
          <SerialNumber>AF3A</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>471574806.65227616</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
    </Station>
  </Network>
  <Network code="HV" startDate="1956-01-01T00:00:00.000000Z" restrictedStatus="open">
    <Description>Hawaiian Volcano Observatory Network (HVO)</Description>
    <Identifier type="DOI">10.7914/SN/HV
   </Identifier>
    <TotalNumberStations>116</TotalNumberStations>
    <SelectedNumberStations>1</SelectedNumberStations>
    <Station code="OBL" startDate="1998-02-01T00:00:00.000000Z" restrictedStatus="open">
      <Latitude unit="DEGREES">19.417662</Latitude>
      <Longitude unit="DEGREES">-155.284097</Longitude>
      <Elevation>1119.0</Elevation>
      <Site>
        <Name>Observatory Bluff</Name>
      </Site>
      <CreationDate>1998-02-01T00:00:00.000000Z</CreationDate>
      <TotalNumberChannels>15</TotalNumberChannels>
      <SelectedNumberChannels>4</SelectedNumberChannels>
      <Channel code="HHZ" startDate="1998-02-01T00:00:00.000000Z" endDate="2011-07-07T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>Initial DST Installation</Description>
        <Comment>
          <Value>[SENSOR::CMG-40T::T4493], [LOGGER::NCSN-DST::110]</Value>
          <BeginEffectiveTime>1998-02-01T00:00:00.000000Z</BeginEffectiveTime>
          <EndEffectiveTime>2011-07-07T00:00:00.000000Z</EndEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.417662</Latitude>
        <Longitude unit="DEGREES">-155.284097</Longitude>
        <Elevation>1119.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>GURALP</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>GURALP</Manufacturer>
          <Model>CMG-40T</Model>
          <SerialNumber>T4493</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>UNKNOWN</Type>
          <Manufacturer>UNKNOWN</Manufacturer>
          <Model>NCSN-DST</Model>
          <SerialNumber>110</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>3557995.2</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHZ" startDate="2011-07-07T00:00:00.000000Z" endDate="2017-03-16T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>Upgrade digitizer</Description>
        <Comment>
          <Value>[LOGGER::130-01::ACD5]</Value>
          <BeginEffectiveTime>2011-07-07T00:00:00.000000Z</BeginEffectiveTime>
          <EndEffectiveTime>2017-03-16T00:00:00.000000Z</EndEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.417662</Latitude>
        <Longitude unit="DEGREES">-155.284097</Longitude>
        <Elevation>1119.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>GURALP</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>GURALP</Manufacturer>
          <Model>CMG-40T</Model>
          <SerialNumber>T4493</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>REF TEK</Type>
          <Manufacturer>REF TEK</Manufacturer>
          <Model>130-01</Model>
          <SerialNumber>ACD5</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>503616667.55917376</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHZ" startDate="2017-03-16T00:00:00.000000Z" endDate="2021-12-06T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>swapped seismometer</Description>
        <Comment>
          <Value>[SENSOR::TRILLIUM COMPACT::2847]</Value>
          <BeginEffectiveTime>2017-03-16T00:00:00.000000Z</BeginEffectiveTime>
          <EndEffectiveTime>2021-12-06T00:00:00.000000Z</EndEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.417662</Latitude>
        <Longitude unit="DEGREES">-155.284097</Longitude>
        <Elevation>1119.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>NANOMETRICS</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>NANOMETRICS</Manufacturer>
          <Vendor>NANOMETRICS</Vendor>
          <Model>TRILLIUM COMPACT</Model>
          <SerialNumber>2847</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>REF TEK</Type>
          <Manufacturer>REF TEK</Manufacturer>
          <Model>130-01</Model>
          <SerialNumber>ACD5</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>471574057.0857213</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHZ" startDate="2024-08-30T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>Upgrade to 6 channels</Description>
        <Comment>
          <Value>[SENSOR::TITAN::2623], [SENSOR::TRILLIUM HORIZON 120::3511], [LOGGER::CENTAUR::8059]</Value>
          <BeginEffectiveTime>2024-08-30T00:00:00.000000Z</BeginEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.417662</Latitude>
        <Longitude unit="DEGREES">-155.284097</Longitude>
        <Elevation>1119.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>NANOMETRICS</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>NANOMETRICS</Manufacturer>
          <Vendor>Nanometrics</Vendor>
          <Model>TRILLIUM HORIZON 120</Model>
          <SerialNumber>3511</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>NANOMETRICS</Type>
          <Manufacturer>NANOMETRICS</Manufacturer>
          <Vendor>Nanometrics</Vendor>
          <Model>CENTAUR</Model>
          <SerialNumber>8059</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>480999994.2731246</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
    </Station>
  </Network>
  <Network code="HV" startDate="1956-01-01T00:00:00.000000Z" restrictedStatus="open">
    <Description>Hawaiian Volcano Observatory Network (HVO)</Description>
    <Identifier type="DOI">10.7914/SN/HV
   </Identifier>
    <TotalNumberStations>116</TotalNumberStations>
    <SelectedNumberStations>1</SelectedNumberStations>
    <Station code="PAUD" startDate="2011-03-30T00:00:00.000000Z" restrictedStatus="open">
      <Latitude unit="DEGREES">19.373785</Latitude>
      <Longitude unit="DEGREES">-155.2155</Longitude>
      <Elevation>994.0</Elevation>
      <Site>
        <Name>Pauahi, Hawaii Digital</Name>
      </Site>
      <CreationDate>2011-03-30T00:00:00.000000Z</CreationDate>
      <TotalNumberChannels>24</TotalNumberChannels>
      <SelectedNumberChannels>4</SelectedNumberChannels>
      <Channel code="HHZ" startDate="2011-03-30T00:00:00.000000Z" endDate="2011-09-15T13:30:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>initial install, with 40T serial number guess</Description>
        <Comment>
          <Value>[SENSOR::RT147-01::9262], [SENSOR::CMG-40T::PAUD_40T], [LOGGER::130-01::9262]</Value>
          <BeginEffectiveTime>2011-03-30T00:00:00.000000Z</BeginEffectiveTime>
          <EndEffectiveTime>2011-09-15T13:30:00.000000Z</EndEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.373785</Latitude>
        <Longitude unit="DEGREES">-155.2155</Longitude>
        <Elevation>994.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>GURALP</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>GURALP</Manufacturer>
          <Vendor>Guralp</Vendor>
          <Model>CMG-40T</Model>
          <SerialNumber>PAUD_40T</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>REF TEK</Type>
          <Manufacturer>REF TEK</Manufacturer>
          <Model>130-01</Model>
          <SerialNumber>9262</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>503617468.0574302</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHZ" startDate="2011-09-15T13:30:00.000000Z" endDate="2016-01-08T15:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>new model DAS and swap 40T for Trillium</Description>
        <Comment>
          <Value>[SENSOR::RT147-01::AD42], [SENSOR::TRILLIUM 120P::1047], [LOGGER::130-01::AD42]</Value>
          <BeginEffectiveTime>2011-09-15T13:30:00.000000Z</BeginEffectiveTime>
          <EndEffectiveTime>2016-01-08T15:00:00.000000Z</EndEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.373785</Latitude>
        <Longitude unit="DEGREES">-155.2155</Longitude>
        <Elevation>994.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>NANOMETRICS</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>NANOMETRICS</Manufacturer>
          <Vendor>Nanometrics</Vendor>
          <Model>TRILLIUM 120P</Model>
          <SerialNumber>1047</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>REF TEK</Type>
          <Manufacturer>REF TEK</Manufacturer>
          <Model>130-01</Model>
          <SerialNumber>AD42</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>755717924.3693414</Value>
            <Frequency>0.5</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHZ" startDate="2016-01-08T15:00:00.000000Z" endDate="2025-04-10T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>swapped reftek b/c #AD42 was not recognizing disk</Description>
        <Comment>
          <Value>[SENSOR::RT147-01::AF2A], [SENSOR::TRILLIUM 120P::1047], [LOGGER::130-01::AF2A]</Value>
          <BeginEffectiveTime>2016-01-08T15:00:00.000000Z</BeginEffectiveTime>
          <EndEffectiveTime>2025-04-10T00:00:00.000000Z</EndEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.373785</Latitude>
        <Longitude unit="DEGREES">-155.2155</Longitude>
        <Elevation>994.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>NANOMETRICS</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>NANOMETRICS</Manufacturer>
          <Vendor>Nanometrics</Vendor>
          <Model>TRILLIUM 120P</Model>
          <SerialNumber>1047</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>REF TEK</Type>
          <Manufacturer>REF TEK</Manufacturer>
          <Model>130-01</Model>
          <SerialNumber>AF2A</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>755717924.3693414</Value>
            <Frequency>0.5</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHZ" startDate="2025-04-10T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>Upgrade equipment</Description>
        <Comment>
          <Value>[SENSOR::EPISENSOR ES-T::9853], [SENSOR::TRILLIUM HORIZON 120::2462], [LOGGER::CENTAUR::5462]</Value>
          <BeginEffectiveTime>2025-04-10T00:00:00.000000Z</BeginEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.373785</Latitude>
        <Longitude unit="DEGREES">-155.2155</Longitude>
        <Elevation>994.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>NANOMETRICS</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>NANOMETRICS</Manufacturer>
          <Model>TRILLIUM HORIZON 120</Model>
          <SerialNumber>2462</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>NANOMETRICS</Type>
          <Manufacturer>NANOMETRICS</Manufacturer>
          <Vendor>Nanometrics</Vendor>
          <Model>CENTAUR</Model>
          <SerialNumber>5462</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>480999994.2731246</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
    </Station>
  </Network>
  <Network code="HV" startDate="1956-01-01T00:00:00.000000Z" restrictedStatus="open">
    <Description>Hawaiian Volcano Observatory Network (HVO)</Description>
    <Identifier type="DOI">10.7914/SN/HV
   </Identifier>
    <TotalNumberStations>116</TotalNumberStations>
    <SelectedNumberStations>1</SelectedNumberStations>
    <Station code="PUHI" startDate="2015-05-14T00:00:00.000000Z" restrictedStatus="open">
      <Latitude unit="DEGREES">19.38551</Latitude>
      <Longitude unit="DEGREES">-155.25131</Longitude>
      <Elevation>1079.0</Elevation>
      <Site>
        <Name>Puhimau Thermal Area</Name>
        <Description>A'a lava flow.</Description>
        <Town>Hawaii National Park</Town>
        <County>Hawaii</County>
        <Region>HI</Region>
        <Country>USA</Country>
      </Site>
      <CreationDate>2015-05-14T00:00:00.000000Z</CreationDate>
      <TotalNumberChannels>9</TotalNumberChannels>
      <SelectedNumberChannels>1</SelectedNumberChannels>
      <Channel code="HHZ" startDate="2015-05-14T22:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Comment>
          <Value>[SENSOR::CMG-40T::T4633], [LOGGER::130-01::BB4A]</Value>
          <BeginEffectiveTime>2015-05-14T22:00:00.000000Z</BeginEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.38551</Latitude>
        <Longitude unit="DEGREES">-155.25131</Longitude>
        <Elevation>1079.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>GURALP</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>GURALP</Manufacturer>
          <Model>CMG-40T</Model>
          <SerialNumber>T4633</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>REF TEK</Type>
          <Manufacturer>REF TEK</Manufacturer>
          <Model>130-01</Model>
          <SerialNumber>BB4A</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>503616667.55917376</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
    </Station>
  </Network>
  <Network code="HV" startDate="1956-01-01T00:00:00.000000Z" restrictedStatus="open">
    <Description>Hawaiian Volcano Observatory Network (HVO)</Description>
    <Identifier type="DOI">10.7914/SN/HV
   </Identifier>
    <TotalNumberStations>116</TotalNumberStations>
    <SelectedNumberStations>1</SelectedNumberStations>
    <Station code="RIMD" startDate="2010-11-10T00:00:00.000000Z" restrictedStatus="open">
      <Latitude unit="DEGREES">19.395368</Latitude>
      <Longitude unit="DEGREES">-155.273643</Longitude>
      <Elevation>1145.0</Elevation>
      <Site>
        <Name>Caldera Rim Hawaii Digital</Name>
      </Site>
      <CreationDate>2010-11-10T00:00:00.000000Z</CreationDate>
      <TotalNumberChannels>18</TotalNumberChannels>
      <SelectedNumberChannels>4</SelectedNumberChannels>
      <Channel code="HHZ" startDate="2010-11-15T00:00:00.000000Z" endDate="2012-06-05T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>Initial Installation</Description>
        <Comment>
          <Value>[SENSOR::L-4C VERTICAL::3508], [SENSOR::L-4C HORIZONTAL::7512], [SENSOR::L-4C HORIZONTAL::5193], [SENSOR::TRILLIUM 120P::1040], [LOGGER::130-01::A0BD]</Value>
          <BeginEffectiveTime>2010-11-15T00:00:00.000000Z</BeginEffectiveTime>
          <EndEffectiveTime>2012-06-05T00:00:00.000000Z</EndEffectiveTime>
        </Comment>
        <Comment>
          <Value>[SENSOR::TRILLIUM 120P::1040], [SENSOR::L-4C HORIZONTAL::5193], [SENSOR::L-4C HORIZONTAL::7512], [SENSOR::L-4C VERTICAL::3508], [LOGGER::130-01::A0BD]</Value>
          <BeginEffectiveTime>2010-11-15T00:00:00.000000Z</BeginEffectiveTime>
          <EndEffectiveTime>2012-06-05T00:00:00.000000Z</EndEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.395368</Latitude>
        <Longitude unit="DEGREES">-155.273643</Longitude>
        <Elevation>1145.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>NANOMETRICS</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>NANOMETRICS</Manufacturer>
          <Model>TRILLIUM 120P</Model>
          <SerialNumber>1040</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>REF TEK</Type>
          <Manufacturer>REF TEK</Manufacturer>
          <Model>130-01</Model>
          <SerialNumber>A0BD</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>755717924.3693414</Value>
            <Frequency>0.5</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHZ" startDate="2012-06-05T00:00:00.000000Z" endDate="2016-02-11T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>Removed short period components (redundant)</Description>
        <Comment>
          <Value>[SENSOR::TRILLIUM 120P::1040], [LOGGER::130-01::ACD7]</Value>
          <BeginEffectiveTime>2012-06-05T00:00:00.000000Z</BeginEffectiveTime>
          <EndEffectiveTime>2016-02-11T00:00:00.000000Z</EndEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.395368</Latitude>
        <Longitude unit="DEGREES">-155.273643</Longitude>
        <Elevation>1145.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>NANOMETRICS</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>NANOMETRICS</Manufacturer>
          <Model>TRILLIUM 120P</Model>
          <SerialNumber>1040</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>REF TEK</Type>
          <Manufacturer>REF TEK</Manufacturer>
          <Model>130-01</Model>
          <SerialNumber>ACD7</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>755716723.1582652</Value>
            <Frequency>0.5</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHZ" startDate="2016-02-11T00:00:00.000000Z" endDate="2024-05-24T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>Sensor ACD7 had high frequency noise.</Description>
        <Comment>
          <Value>[LOGGER::130-01::ACDF]</Value>
          <BeginEffectiveTime>2016-02-11T00:00:00.000000Z</BeginEffectiveTime>
          <EndEffectiveTime>2024-05-24T00:00:00.000000Z</EndEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.395368</Latitude>
        <Longitude unit="DEGREES">-155.273643</Longitude>
        <Elevation>1145.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>NANOMETRICS</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>NANOMETRICS</Manufacturer>
          <Model>TRILLIUM 120P</Model>
          <SerialNumber>1040</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>REF TEK</Type>
          <Manufacturer>REF TEK</Manufacturer>
          <Model>130-01</Model>
          <SerialNumber>ACDF</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>755716723.1582652</Value>
            <Frequency>0.5</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHZ" startDate="2024-05-24T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>Upgrade equipment</Description>
        <Comment>
          <Value>[SENSOR::TITAN::2647], [SENSOR::TRILLIUM HORIZON 120::2475], [LOGGER::CENTAUR::6938]</Value>
          <BeginEffectiveTime>2024-05-24T00:00:00.000000Z</BeginEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.395368</Latitude>
        <Longitude unit="DEGREES">-155.273643</Longitude>
        <Elevation>1145.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>NANOMETRICS</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>NANOMETRICS</Manufacturer>
          <Vendor>Nanometrics</Vendor>
          <Model>TRILLIUM HORIZON 120</Model>
          <SerialNumber>2475</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>NANOMETRICS</Type>
          <Manufacturer>NANOMETRICS</Manufacturer>
          <Vendor>Nanometrics</Vendor>
          <Model>CENTAUR</Model>
          <SerialNumber>6938</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>480999994.2731246</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
    </Station>
  </Network>
  <Network code="HV" startDate="1956-01-01T00:00:00.000000Z" restrictedStatus="open">
    <Description>Hawaiian Volcano Observatory Network (HVO)</Description>
    <Identifier type="DOI">10.7914/SN/HV
   </Identifier>
    <TotalNumberStations>116</TotalNumberStations>
    <SelectedNumberStations>1</SelectedNumberStations>
    <Station code="SBL" startDate="1998-02-01T00:00:00.000000Z" restrictedStatus="open">
      <Latitude unit="DEGREES">19.427078</Latitude>
      <Longitude unit="DEGREES">-155.267682</Longitude>
      <Elevation>1081.0</Elevation>
      <Site>
        <Name>Steam Bluff Hawaii</Name>
      </Site>
      <CreationDate>1998-02-01T00:00:00.000000Z</CreationDate>
      <TotalNumberChannels>15</TotalNumberChannels>
      <SelectedNumberChannels>4</SelectedNumberChannels>
      <Channel code="HHZ" startDate="1998-02-01T00:00:00.000000Z" endDate="2011-07-06T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>Initial DST Installation</Description>
        <Comment>
          <Value>[SENSOR::CMG-40T::T41030], [LOGGER::NCSN-DST::109]</Value>
          <BeginEffectiveTime>1998-02-01T00:00:00.000000Z</BeginEffectiveTime>
          <EndEffectiveTime>2011-07-06T00:00:00.000000Z</EndEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.427078</Latitude>
        <Longitude unit="DEGREES">-155.267682</Longitude>
        <Elevation>1081.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>GURALP</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>GURALP</Manufacturer>
          <Model>CMG-40T</Model>
          <SerialNumber>T41030</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>UNKNOWN</Type>
          <Manufacturer>UNKNOWN</Manufacturer>
          <Model>NCSN-DST</Model>
          <SerialNumber>109</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>3557995.2</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHZ" startDate="2011-07-06T00:00:00.000000Z" endDate="2017-03-30T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>Upgrade from DST station telemetry</Description>
        <Comment>
          <Value>[LOGGER::130-01::AD87]</Value>
          <BeginEffectiveTime>2011-07-06T00:00:00.000000Z</BeginEffectiveTime>
          <EndEffectiveTime>2017-03-30T00:00:00.000000Z</EndEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.427078</Latitude>
        <Longitude unit="DEGREES">-155.267682</Longitude>
        <Elevation>1081.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>GURALP</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>GURALP</Manufacturer>
          <Model>CMG-40T</Model>
          <SerialNumber>T41030</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>REF TEK</Type>
          <Manufacturer>REF TEK</Manufacturer>
          <Model>130-01</Model>
          <SerialNumber>AD87</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>503616667.55917376</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHZ" startDate="2017-03-30T00:00:00.000000Z" endDate="2024-07-17T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>swapped seismometer</Description>
        <Comment>
          <Value>[SENSOR::TRILLIUM COMPACT::0125]</Value>
          <BeginEffectiveTime>2017-03-30T00:00:00.000000Z</BeginEffectiveTime>
          <EndEffectiveTime>2024-07-17T00:00:00.000000Z</EndEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.427078</Latitude>
        <Longitude unit="DEGREES">-155.267682</Longitude>
        <Elevation>1081.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>NANOMETRICS</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>NANOMETRICS</Manufacturer>
          <Vendor>Nanometrics</Vendor>
          <Model>TRILLIUM COMPACT</Model>
          <SerialNumber>2846</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>REF TEK</Type>
          <Manufacturer>REF TEK</Manufacturer>
          <Model>130-01</Model>
          <SerialNumber>AD87</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>471574057.0857213</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHZ" startDate="2024-07-17T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>Upgrade equipment</Description>
        <Comment>
          <Value>[SENSOR::TITAN PH::2083], [SENSOR::TRILLIUM 120 POSTHOLE::918], [LOGGER::CENTAUR::8058]</Value>
          <BeginEffectiveTime>2024-07-17T00:00:00.000000Z</BeginEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.427078</Latitude>
        <Longitude unit="DEGREES">-155.267682</Longitude>
        <Elevation>1081.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>NANOMETRICS</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>NANOMETRICS</Manufacturer>
          <Vendor>Nanometrics</Vendor>
          <Model>TRILLIUM 120 POSTHOLE</Model>
          <SerialNumber>918</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>NANOMETRICS</Type>
          <Manufacturer>NANOMETRICS</Manufacturer>
          <Vendor>Nanometrics</Vendor>
          <Model>CENTAUR</Model>
          <SerialNumber>8058</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>480999994.2731246</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
    </Station>
  </Network>
  <Network code="HV" startDate="1956-01-01T00:00:00.000000Z" restrictedStatus="open">
    <Description>Hawaiian Volcano Observatory Network (HVO)</Description>
    <Identifier type="DOI">10.7914/SN/HV
   </Identifier>
    <TotalNumberStations>116</TotalNumberStations>
    <SelectedNumberStations>1</SelectedNumberStations>
    <Station code="SDH" startDate="1998-02-01T00:00:00.000000Z" restrictedStatus="open">
      <Latitude unit="DEGREES">19.390003</Latitude>
      <Longitude unit="DEGREES">-155.293995</Longitude>
      <Elevation>1115.0</Elevation>
      <Site>
        <Name>Sand Hill</Name>
      </Site>
      <CreationDate>1998-02-01T00:00:00.000000Z</CreationDate>
      <TotalNumberChannels>9</TotalNumberChannels>
      <SelectedNumberChannels>3</SelectedNumberChannels>
      <Channel code="HHZ" startDate="1998-02-01T00:00:00.000000Z" endDate="2011-06-30T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>Initial DST Installation</Description>
        <Comment>
          <Value>[SENSOR::CMG-40T::4499], [LOGGER::NCSN-DST::106]</Value>
          <BeginEffectiveTime>1998-02-01T00:00:00.000000Z</BeginEffectiveTime>
          <EndEffectiveTime>2011-06-30T00:00:00.000000Z</EndEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.390003</Latitude>
        <Longitude unit="DEGREES">-155.293995</Longitude>
        <Elevation>1115.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>GURALP</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>GURALP</Manufacturer>
          <Model>CMG-40T</Model>
          <SerialNumber>T4499</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>UNKNOWN</Type>
          <Manufacturer>UNKNOWN</Manufacturer>
          <Model>NCSN-DST</Model>
          <SerialNumber>106</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>3557995.2</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHZ" startDate="2011-06-30T00:00:00.000000Z" endDate="2015-08-11T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>Upgrade from DST station telemetry</Description>
        <Comment>
          <Value>[LOGGER::130-01::AD71]</Value>
          <BeginEffectiveTime>2011-06-30T00:00:00.000000Z</BeginEffectiveTime>
          <EndEffectiveTime>2015-08-11T00:00:00.000000Z</EndEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.390003</Latitude>
        <Longitude unit="DEGREES">-155.293995</Longitude>
        <Elevation>1115.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>GURALP</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>GURALP</Manufacturer>
          <Model>CMG-40T</Model>
          <SerialNumber>T4499</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>REF TEK</Type>
          <Manufacturer>REF TEK</Manufacturer>
          <Model>130-01</Model>
          <SerialNumber>AD71</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>503616667.55917376</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHZ" startDate="2015-08-11T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>Upgrade broadband seismometer</Description>
        <Comment>
          <Value>[SENSOR::TRILLIUM COMPACT::SDH]</Value>
          <BeginEffectiveTime>2015-08-11T00:00:00.000000Z</BeginEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.390003</Latitude>
        <Longitude unit="DEGREES">-155.293995</Longitude>
        <Elevation>1115.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>NANOMETRICS</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>NANOMETRICS</Manufacturer>
          <Vendor>Nanometrics</Vendor>
          <Model>TRILLIUM COMPACT</Model>
          <SerialNumber>2848</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>REF TEK</Type>
          <Manufacturer>REF TEK</Manufacturer>
          <Model>130-01</Model>
          <SerialNumber>AD71</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>471574057.0857213</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
    </Station>
  </Network>
  <Network code="HV" startDate="1956-01-01T00:00:00.000000Z" restrictedStatus="open">
    <Description>Hawaiian Volcano Observatory Network (HVO)</Description>
    <Identifier type="DOI">10.7914/SN/HV
   </Identifier>
    <TotalNumberStations>116</TotalNumberStations>
    <SelectedNumberStations>1</SelectedNumberStations>
    <Station code="UWB" startDate="1998-02-01T00:00:00.000000Z" restrictedStatus="open">
      <Latitude unit="DEGREES">19.42476</Latitude>
      <Longitude unit="DEGREES">-155.277582</Longitude>
      <Elevation>1084.0</Elevation>
      <Site>
        <Name>Uwekahuna Bluff Hawaii</Name>
      </Site>
      <CreationDate>1998-02-01T00:00:00.000000Z</CreationDate>
      <TotalNumberChannels>9</TotalNumberChannels>
      <SelectedNumberChannels>3</SelectedNumberChannels>
      <Channel code="HHZ" startDate="1998-02-01T00:00:00.000000Z" endDate="2012-07-07T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>Initial DST Installation</Description>
        <Comment>
          <Value>[SENSOR::CMG-40T::T4498], [LOGGER::NCSN-DST::118]</Value>
          <BeginEffectiveTime>1998-02-01T00:00:00.000000Z</BeginEffectiveTime>
          <EndEffectiveTime>2012-07-07T00:00:00.000000Z</EndEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.42476</Latitude>
        <Longitude unit="DEGREES">-155.277582</Longitude>
        <Elevation>1084.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>GURALP</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>GURALP</Manufacturer>
          <Model>CMG-40T</Model>
          <SerialNumber>T4498</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>UNKNOWN</Type>
          <Manufacturer>UNKNOWN</Manufacturer>
          <Model>NCSN-DST</Model>
          <SerialNumber>118</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>3557995.2</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHZ" startDate="2012-07-07T00:00:00.000000Z" endDate="2017-05-31T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>Upgrade from DST</Description>
        <Comment>
          <Value>[LOGGER::130-01::AD83]</Value>
          <BeginEffectiveTime>2012-07-07T00:00:00.000000Z</BeginEffectiveTime>
          <EndEffectiveTime>2017-05-31T00:00:00.000000Z</EndEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.42476</Latitude>
        <Longitude unit="DEGREES">-155.277582</Longitude>
        <Elevation>1084.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>GURALP</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>GURALP</Manufacturer>
          <Model>CMG-40T</Model>
          <SerialNumber>T4498</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>REF TEK</Type>
          <Manufacturer>REF TEK</Manufacturer>
          <Model>130-01</Model>
          <SerialNumber>AD83</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>503616667.55917376</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHZ" startDate="2017-05-31T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>swapped seismometer</Description>
        <Comment>
          <Value>[SENSOR::TRILLIUM COMPACT::4399]</Value>
          <BeginEffectiveTime>2017-05-31T00:00:00.000000Z</BeginEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.42476</Latitude>
        <Longitude unit="DEGREES">-155.277582</Longitude>
        <Elevation>1084.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>NANOMETRICS</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>NANOMETRICS</Manufacturer>
          <Vendor>NANOMETRICS</Vendor>
          <Model>TRILLIUM COMPACT</Model>
          <SerialNumber>4399</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>REF TEK</Type>
          <Manufacturer>REF TEK</Manufacturer>
          <Model>130-01</Model>
          <SerialNumber>AD83</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>471574057.0857213</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
    </Station>
  </Network>
  <Network code="HV" startDate="1956-01-01T00:00:00.000000Z" restrictedStatus="open">
    <Description>Hawaiian Volcano Observatory Network (HVO)</Description>
    <Identifier type="DOI">10.7914/SN/HV
   </Identifier>
    <TotalNumberStations>116</TotalNumberStations>
    <SelectedNumberStations>1</SelectedNumberStations>
    <Station code="UWE" startDate="1959-10-01T00:00:00.000000Z" restrictedStatus="open">
      <Latitude unit="DEGREES">19.420972</Latitude>
      <Longitude unit="DEGREES">-155.291162</Longitude>
      <Elevation>1231.0</Elevation>
      <Site>
        <Name>Uwekahuna Vault Hawaii</Name>
      </Site>
      <CreationDate>1959-10-01T00:00:00.000000Z</CreationDate>
      <TotalNumberChannels>37</TotalNumberChannels>
      <SelectedNumberChannels>2</SelectedNumberChannels>
      <Channel code="HHZ" startDate="2006-01-02T00:00:00.000000Z" endDate="2021-10-27T21:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Comment>
          <Value>[SENSOR::EPISENSOR ES-T::UWE_EPI], [SENSOR::STS-2::UWE_STS2], [LOGGER::Q330::1359]</Value>
          <BeginEffectiveTime>2006-01-02T00:00:00.000000Z</BeginEffectiveTime>
          <EndEffectiveTime>2021-10-27T21:00:00.000000Z</EndEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.420972</Latitude>
        <Longitude unit="DEGREES">-155.291162</Longitude>
        <Elevation>1231.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>STRECKEISEN</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>STRECKEISEN</Manufacturer>
          <Vendor>Streckeisen</Vendor>
          <Model>STS-2</Model>
          <SerialNumber>110450</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>QUANTERRA</Type>
          <Manufacturer>QUANTERRA</Manufacturer>
          <Model>Q330</Model>
          <SerialNumber>1359</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>629870712.4321505</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHZ" startDate="2021-10-27T21:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>Instrument Swap</Description>
        <Comment>
          <Value>[SENSOR::STS-2.5::202138]</Value>
          <BeginEffectiveTime>2021-10-27T21:00:00.000000Z</BeginEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.420972</Latitude>
        <Longitude unit="DEGREES">-155.291162</Longitude>
        <Elevation>1231.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>STRECKEISEN</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>STRECKEISEN</Manufacturer>
          <Vendor>Streckeisen</Vendor>
          <Model>STS-2.5</Model>
          <SerialNumber>202138</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>QUANTERRA</Type>
          <Manufacturer>QUANTERRA</Manufacturer>
          <Model>Q330</Model>
          <SerialNumber>1359</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>629147010.3904014</Value>
            <Frequency>0.05</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
    </Station>
  </Network>
  <Network code="HV" startDate="1956-01-01T00:00:00.000000Z" restrictedStatus="open">
    <Description>Hawaiian Volcano Observatory Network (HVO)</Description>
    <Identifier type="DOI">10.7914/SN/HV
   </Identifier>
    <TotalNumberStations>116</TotalNumberStations>
    <SelectedNumberStations>1</SelectedNumberStations>
    <Station code="WRM" startDate="1998-02-01T00:00:00.000000Z" restrictedStatus="open">
      <Latitude unit="DEGREES">19.406623</Latitude>
      <Longitude unit="DEGREES">-155.300005</Longitude>
      <Elevation>1153.0</Elevation>
      <Site>
        <Name>West Rim Hawaii Digital</Name>
      </Site>
      <CreationDate>1998-02-01T00:00:00.000000Z</CreationDate>
      <TotalNumberChannels>18</TotalNumberChannels>
      <SelectedNumberChannels>5</SelectedNumberChannels>
      <Channel code="HHZ" startDate="1998-02-01T00:00:00.000000Z" endDate="2011-07-08T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>Initial DST Installation</Description>
        <Comment>
          <Value>[SENSOR::CMG-40T::T4635], [LOGGER::NCSN-DST::117]</Value>
          <BeginEffectiveTime>1998-02-01T00:00:00.000000Z</BeginEffectiveTime>
          <EndEffectiveTime>2011-07-08T00:00:00.000000Z</EndEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.406623</Latitude>
        <Longitude unit="DEGREES">-155.300005</Longitude>
        <Elevation>1153.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>GURALP</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>GURALP</Manufacturer>
          <Model>CMG-40T</Model>
          <SerialNumber>T4635</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>UNKNOWN</Type>
          <Manufacturer>UNKNOWN</Manufacturer>
          <Model>NCSN-DST</Model>
          <SerialNumber>117</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>3557995.2</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHZ" startDate="2011-07-08T00:00:00.000000Z" endDate="2016-09-30T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>Upgrade from DST</Description>
        <Comment>
          <Value>[LOGGER::130-01::AE36]</Value>
          <BeginEffectiveTime>2011-07-08T00:00:00.000000Z</BeginEffectiveTime>
          <EndEffectiveTime>2016-09-30T00:00:00.000000Z</EndEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.406623</Latitude>
        <Longitude unit="DEGREES">-155.300005</Longitude>
        <Elevation>1153.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>GURALP</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>GURALP</Manufacturer>
          <Model>CMG-40T</Model>
          <SerialNumber>T4635</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>REF TEK</Type>
          <Manufacturer>REF TEK</Manufacturer>
          <Model>130-01</Model>
          <SerialNumber>AE36</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>503616667.55917376</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHZ" startDate="2016-09-30T00:00:00.000000Z" endDate="2016-10-25T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>replaced seismometer</Description>
        <Comment>
          <Value>[SENSOR::TRILLIUM COMPACT::0112]</Value>
          <BeginEffectiveTime>2016-09-30T00:00:00.000000Z</BeginEffectiveTime>
          <EndEffectiveTime>2016-10-25T00:00:00.000000Z</EndEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.406623</Latitude>
        <Longitude unit="DEGREES">-155.300005</Longitude>
        <Elevation>1153.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>NANOMETRICS</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>NANOMETRICS</Manufacturer>
          <Vendor>Nanometrics</Vendor>
          <Model>TRILLIUM COMPACT</Model>
          <SerialNumber>4464</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>REF TEK</Type>
          <Manufacturer>REF TEK</Manufacturer>
          <Model>130-01</Model>
          <SerialNumber>AE36</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>471574057.0857213</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHZ" startDate="2016-10-25T00:00:00.000000Z" endDate="2024-07-11T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Comment>
          <Value>[LOGGER::130-01::ACD3]</Value>
          <BeginEffectiveTime>2016-10-25T00:00:00.000000Z</BeginEffectiveTime>
          <EndEffectiveTime>2024-07-11T00:00:00.000000Z</EndEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.406623</Latitude>
        <Longitude unit="DEGREES">-155.300005</Longitude>
        <Elevation>1153.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>NANOMETRICS</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>NANOMETRICS</Manufacturer>
          <Vendor>Nanometrics</Vendor>
          <Model>TRILLIUM COMPACT</Model>
          <SerialNumber>4464</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>REF TEK</Type>
          <Manufacturer>REF TEK</Manufacturer>
          <Vendor>REF TEK</Vendor>
          <Model>130-01</Model>
          <SerialNumber>ACD3</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>471574057.0857213</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHZ" startDate="2024-07-11T00:00:00.000000Z" restrictedStatus="open" locationCode="">
        <Description>Upgrade equipment</Description>
        <Comment>
          <Value>[SENSOR::TITAN PH::2597], [SENSOR::TRILLIUM HORIZON 120::2483], [LOGGER::CENTAUR::7280]</Value>
          <BeginEffectiveTime>2024-07-11T00:00:00.000000Z</BeginEffectiveTime>
        </Comment>
        <Latitude unit="DEGREES">19.406623</Latitude>
        <Longitude unit="DEGREES">-155.300005</Longitude>
        <Elevation>1153.0</Elevation>
        <Depth>0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Type>CONTINUOUS</Type>
        <Type>GEOPHYSICAL</Type>
        <SampleRate unit="SAMPLES/S">100.0</SampleRate>
        <Sensor>
          <Type>NANOMETRICS</Type>
          <Description>Velocity Sensor</Description>
          <Manufacturer>NANOMETRICS</Manufacturer>
          <Vendor>Nanometrics</Vendor>
          <Model>TRILLIUM HORIZON 120</Model>
          <SerialNumber>2483</SerialNumber>
        </Sensor>
        <DataLogger>
          <Type>NANOMETRICS</Type>
          <Manufacturer>NANOMETRICS</Manufacturer>
          <Vendor>Nanometrics</Vendor>
          <Model>CENTAUR</Model>
          <SerialNumber>7280</SerialNumber>
        </DataLogger>
        <Response>
          <InstrumentSensitivity>
            <Value>480999994.2731246</Value>
            <Frequency>1.0</Frequency>
            <InputUnits>
              <Name>m/s</Name>
              <Description>Velocity in meters per second</Description>
            </InputUnits>
            <OutputUnits>
              <Name>counts</Name>
              <Description>Digital Count in Digital counts</Description>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
    </Station>
  </Network>
</FDSNStationXML>
